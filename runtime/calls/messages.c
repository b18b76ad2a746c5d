/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls that send and receive on sockets. */
#include "runtime/calls/sockets.h"
#include "runtime/memory/heap.h"

#define CONTROL_SIZE_MAX 0x20000
#define WAIT_FOR_ONE     0x10000

/* struct mmsghdr; a struct msghdr ends before `size`. */
struct message_header {
    uint64_t address;
    uint32_t address_size;
    uint64_t spans;
    uint64_t span_count;
    uint64_t control;
    uint64_t control_size;
    uint32_t flags;
    _Alignas(uint64_t) uint32_t size;
};

#define FIELD_AT(base, name) ((base) + offsetof(struct message_header, name))

static void begin(struct io *io, struct envelope *envelope, unsigned flags)
{
    envelope->address.size = envelope->control_size = envelope->control_capacity = envelope->flags =
        0;
    envelope->control = NULL;
    io->envelope = envelope;
    io->flags = flags;
}

static long send_to(const uint64_t *a)
{
    struct io io = io_user(a[1], a[2]);
    struct envelope envelope;
    TAKE_SOCKET((int)a[0]);

    begin(&io, &envelope, a[3]);

    long result = address_take(&envelope.address, a[4], (int)a[5]);

    return result < 0 ? result : file_write(file, &io);
}
SERVE(sendto, "dxlxxd", send_to(a));

static long receive_from(const uint64_t *a)
{
    struct io io = io_user(a[1], a[2]);
    struct envelope envelope;
    TAKE_SOCKET((int)a[0]);

    /* Without an envelope the host has less to do; but then no bytes would mean no datagram. */
    begin(&io, &envelope, a[3]);
    io.envelope = a[4] || io.left == 0 ? &envelope : NULL;

    long result = file_read(file, &io);
    long error = result < 0 ? result : address_give(&envelope.address, a[4], a[5]);

    return error < 0 ? error : result;
}
SERVE(recvfrom, "dxlxxx", receive_from(a));

static long give_envelope(const struct io *io, const struct message_header *header,
                          uint64_t address)
{
    const struct envelope *envelope = io->envelope;
    uint32_t flags = envelope->flags | (io->flags & MESSAGE_CLOSE_ON_EXEC);

    if (user_write(header->control, envelope->control, envelope->control_size) < 0 ||
        user_write(FIELD_AT(address, control_size), &envelope->control_size, sizeof(uint64_t)) <
            0 ||
        user_write(FIELD_AT(address, flags), &flags, sizeof(flags)) < 0)
        return -EFAULT;
    return address_give(&envelope->address, header->address, FIELD_AT(address, address_size));
}

static long move_message(struct file *file, uint64_t address, unsigned flags, bool sends)
{
    struct span *spans SCOPED(heap_give_at) = NULL;
    struct message_header header;
    struct envelope envelope;
    struct io io;
    long result = user_read(&header, address, offsetof(struct message_header, size));

    if (result == 0)
        result = header.span_count > SPANS_MAX
                     ? -EMSGSIZE
                     : io_user_spans(&io, &spans, header.spans, header.span_count);
    if (result < 0 || (sends && header.control_size > CONTROL_SIZE_MAX))
        return result < 0 ? result : -ENOBUFS;

    size_t capacity =
        header.control ? smaller(header.control_size, sends ? CONTROL_SIZE_MAX : PAGE_SIZE) : 0;
    uint8_t *control SCOPED(heap_give_at) = capacity ? heap_take(capacity) : NULL;

    if (capacity && !control)
        return -ENOBUFS;
    begin(&io, &envelope, flags);
    envelope.control = control;
    envelope.control_capacity = capacity;
    if (sends) {
        envelope.control_size = capacity;
        result = user_read(control, header.control, capacity);
        if (result == 0)
            result = address_take(&envelope.address, header.address,
                                  (int)smaller(header.address_size, ADDRESS_MAX));
        return result < 0 ? result : file_write(file, &io);
    }
    result = file_read(file, &io);

    long error = result < 0 ? result : give_envelope(&io, &header, address);

    return error < 0 ? error : result;
}

static long move_one(const uint64_t *a, bool sends)
{
    TAKE_SOCKET((int)a[0]);

    return move_message(file, a[1], a[2], sends);
}
SERVE(sendmsg, "dxx", move_one(a, true));
SERVE(recvmsg, "dxx", move_one(a, false));

/* As on Linux, the deadline is looked at only between messages. */
static long move_many(const uint64_t *a, long deadline, bool sends)
{
    uint64_t address = a[1];
    unsigned flags = a[3] & ~WAIT_FOR_ONE;
    size_t done = 0;
    long result = deadline;
    TAKE_SOCKET((int)a[0]);

    while (result >= 0 && done < smaller((uint32_t)a[2], SPANS_MAX)) {
        result = move_message(file, address, flags, sends);
        if (result >= 0)
            result = user_write(FIELD_AT(address, size), &(uint32_t){result}, sizeof(uint32_t));
        done += result == 0;
        address += sizeof(struct message_header);
        flags |= a[3] & WAIT_FOR_ONE ? MESSAGE_DONT_WAIT : 0;
        if (deadline != FOREVER && deadline <= clock_now())
            break;
    }
    return io_result(done, result < 0 ? result : 0);
}
SERVE(sendmmsg, "dxdx", move_many(a, FOREVER, true));
SERVE(recvmmsg, "dxdxx", move_many(a, user_read_deadline(a[4]), false));
