/* SPDX-License-Identifier: BSD-2-Clause */
/* Sockets, which are the host's. */
#include "runtime/files/calls.h"
#include "runtime/files/transfer.h"
#include "runtime/memory/user.h"

enum {
    FAMILY_UNIX = 1,
    FAMILY_INET = 2,
    FAMILY_INET6 = 10,
    INET_SIZE = 16,
    INET_USED_SIZE = 8,
    INET6_SIZE = 28
};

/* With it, a result may exceed the buffer. */
#define MESSAGE_TRUNCATED 0x20
/* Out of band, truncated, end of record. */
#define RECEIVED_FLAGS 0xA1

struct address {
    uint16_t family;
    uint8_t rest[RECORD_MAX - sizeof(uint16_t)];
};

/* Linux's struct msghdr. */
struct message_header {
    uint64_t name;
    uint32_t name_size;
    struct buffer vector;
    struct buffer control;
    uint32_t flags;
};

/* Writes as much as the program has room for, and the true size. */
static long write_sized(uint64_t to, uint64_t size_address, const void *bytes, uint32_t size)
{
    int32_t room;

    if (user_read(&room, size_address, sizeof(room)) < 0)
        return -EFAULT;
    if (room < 0)
        return -EINVAL;
    if (user_write(to, bytes, smaller(size, room)) < 0)
        return -EFAULT;
    return user_write(size_address, &size, sizeof(size));
}

static long take_address(uint64_t to, uint64_t size_address)
{
    struct address address = {0};

    if (!to)
        return 0;

    size_t size = host_take_record(&address, sizeof(address));

    host_require(size != 1 && (address.family != FAMILY_INET || size == INET_SIZE) &&
                 (address.family != FAMILY_INET6 || size == INET6_SIZE));
    return write_sized(to, size_address, &address, size);
}

static long give_address(uint64_t from, uint32_t size)
{
    struct address address = {0};

    if (size > sizeof(address))
        return -EINVAL;
    if (user_read(&address, from, size) < 0)
        return -EFAULT;

    /* Programs often leave the rest of their structure as it lay on the stack. */
    size_t used = address.family == FAMILY_INET ? INET_USED_SIZE : INET6_SIZE;

    memset(host->record, 0, size);
    memcpy(host->record, &address, smaller(size, used));
    host->record_size = size;
    return 0;
}

static long forward(enum operation operation, const uint64_t *a, uint32_t first, uint32_t second,
                    uint32_t third)
{
    return file_forward(operation, (int)a[0], -ENOTSOCK, first, second, third);
}

static long use_address(enum operation operation, const uint64_t *a)
{
    long result = give_address(a[1], a[2]);

    return result < 0 ? result : forward(operation, a, 0, 0, 0);
}

static long get_address(const uint64_t *a, bool of_peer)
{
    long result = a[1] ? forward(HOST_ADDRESS, a, of_peer, 0, 0) : -EFAULT;

    return result < 0 ? result : take_address(a[1], a[2]);
}

static long accept(const uint64_t *a, uint32_t flags)
{
    const struct file *listener = file_of((int)a[0]);

    if (!listener || listener->builtin)
        return listener ? -ENOTSOCK : -EBADF;

    long descriptor = file_create(HOST_ACCEPT, file_slot(listener), flags, 0, flags & O_CLOEXEC);
    long result = descriptor < 0 ? 0 : take_address(a[1], a[2]);

    if (result < 0)
        file_close((int)descriptor);
    return result < 0 ? result : descriptor;
}

static long set_option(const uint64_t *a)
{
    long result = host_give_record(a[3], (uint32_t)a[4]);

    return result < 0 ? result : forward(HOST_SET_OPTION, a, a[1], a[2], 0);
}

static long get_option(const uint64_t *a)
{
    uint8_t value[RECORD_MAX];
    int32_t room;

    if (user_read(&room, a[4], sizeof(room)) < 0)
        return -EFAULT;

    size_t capacity = smaller(room, sizeof(value));
    long result = room < 0 ? -EINVAL : forward(HOST_GET_OPTION, a, a[1], a[2], capacity);

    return result < 0 ? result : write_sized(a[3], a[4], value, host_take_record(value, capacity));
}

static long send(struct transfer *transfer, uint32_t flags, uint64_t name, uint32_t name_size)
{
    long result = give_address(name, name ? name_size : 0);

    transfer->flags = flags;
    return result < 0 ? result : transfer_out(transfer);
}

static long receive(struct transfer *transfer, uint32_t flags, uint64_t name, uint64_t size_address)
{
    transfer->flags = flags;

    long size = flags & MESSAGE_TRUNCATED ? -EOPNOTSUPP : transfer_in(transfer);
    long result = size < 0 ? size : take_address(name, size_address);

    return result < 0 ? result : size;
}

static long move_buffer(enum operation operation, const uint64_t *a)
{
    struct transfer transfer = transfer_single(operation, file_of((int)a[0]), a[1], a[2]);

    return operation == HOST_SEND ? send(&transfer, a[3], a[4], a[5])
                                  : receive(&transfer, a[3], a[4], a[5]);
}

/* Control messages go neither way. */
static long move_message(enum operation operation, const uint64_t *a)
{
    struct transfer transfer = transfer_single(operation, file_of((int)a[0]), 0, 0);
    struct message_header header;
    long result = user_read(&header, a[1], sizeof(header));

    if (result == 0)
        result = transfer_use_vector(&transfer, header.vector.address, header.vector.size);
    if (result < 0)
        return result;
    if (operation == HOST_SEND)
        return header.control.size ? -EOPNOTSUPP
                                   : send(&transfer, a[2], header.name, header.name_size);
    result =
        receive(&transfer, a[2], header.name, a[1] + offsetof(struct message_header, name_size));

    const uint32_t ending[] = {0, 0, host->flags & RECEIVED_FLAGS};

    if (result >= 0 && user_write(a[1] + offsetof(struct message_header, control.size), ending,
                                  sizeof(ending)) < 0)
        return -EFAULT;
    return result;
}

/* The C library asks name servers this way. */
static long send_messages(const uint64_t *a)
{
    const size_t stride = sizeof(struct message_header) + sizeof(uint64_t);
    long count = 0;

    for (uint64_t header = a[1]; count < (uint32_t)a[2]; count++, header += stride) {
        long result = move_message(HOST_SEND, (const uint64_t[]){a[0], header, a[3]});

        if (result >= 0)
            result = user_write(header + sizeof(struct message_header), &(uint32_t){result},
                                sizeof(uint32_t));
        if (result < 0)
            return count > 0 ? count : result;
    }
    return count;
}

long socket_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_socket:
        return file_create(HOST_SOCKET, (uint32_t)a[0], (uint32_t)a[1], (uint32_t)a[2],
                           a[1] & O_CLOEXEC);
    case __NR_socketpair:
        return (int)a[0] == FAMILY_UNIX ? file_create_pair(HOST_SOCKET_PAIR, a[1], a[3])
                                        : -EOPNOTSUPP;
    case __NR_bind:
        return use_address(HOST_BIND, a);
    case __NR_connect:
        return use_address(HOST_CONNECT, a);
    case __NR_listen:
        return forward(HOST_LISTEN, a, a[1], 0, 0);
    case __NR_accept:
        return accept(a, 0);
    case __NR_accept4:
        return accept(a, a[3]);
    case __NR_getsockname:
    case __NR_getpeername:
        return get_address(a, number == __NR_getpeername);
    case __NR_sendto:
        return move_buffer(HOST_SEND, a);
    case __NR_recvfrom:
        return move_buffer(HOST_RECEIVE, a);
    case __NR_sendmsg:
        return move_message(HOST_SEND, a);
    case __NR_sendmmsg:
        return send_messages(a);
    case __NR_recvmsg:
        return move_message(HOST_RECEIVE, a);
    case __NR_setsockopt:
        return set_option(a);
    case __NR_getsockopt:
        return get_option(a);
    case __NR_shutdown:
        return forward(HOST_SHUTDOWN, a, a[1], 0, 0);
    default:
        return NOT_SERVED;
    }
}
