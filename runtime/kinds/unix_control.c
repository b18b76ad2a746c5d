/* SPDX-License-Identifier: BSD-2-Clause */
/* What goes with the bytes on a Unix socket: open files and credentials. */
#include "runtime/files/descriptors.h"
#include "runtime/kinds/unix_parts.h"
#include "runtime/memory/heap.h"

#define FILES_MAX 253

static long attach_files(struct packet *packet, const uint8_t *numbers, size_t count)
{
    if (packet->file_count + count > FILES_MAX)
        return -EINVAL;
    if (!packet->files && !(packet->files = heap_take(FILES_MAX * sizeof(struct file *))))
        return -ENOMEM;
    for (int number; count > 0; count--, numbers += sizeof(number)) {
        memcpy(&number, numbers, sizeof(number));
        if (!descriptor_peek(number))
            return -EBADF;
        packet->files[packet->file_count++] = file_hold(descriptor_peek(number));
    }
    return 0;
}

long unix_attach_control(struct packet *packet, const struct envelope *envelope)
{
    struct control_header header;
    long result = 0;

    for (size_t done = 0; result == 0 && done + sizeof(header) <= envelope->control_size;
         done += control_padded(header.size)) {
        const uint8_t *data = envelope->control + done + sizeof(header);
        struct credentials own = unix_credentials();

        memcpy(&header, envelope->control + done, sizeof(header));
        if (header.size < sizeof(header) || header.size > envelope->control_size - done)
            return -EINVAL;
        if (header.level != LEVEL_SOCKET)
            continue;
        if (header.type == CONTROL_RIGHTS) {
            result = attach_files(packet, data, (header.size - sizeof(header)) / sizeof(int));
        } else if (header.type == CONTROL_CREDENTIALS &&
                   header.size == sizeof(header) + sizeof(own)) {
            memcpy(&packet->credentials, data, sizeof(own));
            result = is_root() || memcmp(&own, data, sizeof(own)) == 0 ? 0 : -EPERM;
        } else {
            result = -EINVAL;
        }
    }
    return result;
}

static size_t control_room(const struct envelope *envelope)
{
    return envelope ? envelope->control_capacity - envelope->control_size : 0;
}

void unix_add_control(struct envelope *envelope, int type, const void *data, size_t size)
{
    size_t room = control_room(envelope);
    struct control_header header = {smaller(sizeof(header) + size, room), LEVEL_SOCKET, type};

    envelope->flags |= room < sizeof(header) + size ? MESSAGE_CONTROL_CUT : 0;
    if (room < sizeof(header))
        return;
    memcpy(envelope->control + envelope->control_size, &header, sizeof(header));
    memmove(envelope->control + envelope->control_size + sizeof(header), data,
            header.size - sizeof(header));
    envelope->control_size += smaller(control_padded(header.size), room);
}

void unix_hand_over_files(const struct packet *packet, const struct io *io)
{
    struct envelope *envelope = io->envelope;
    size_t room = control_room(envelope);
    size_t most = room > sizeof(struct control_header)
                      ? (room - sizeof(struct control_header)) / sizeof(int)
                      : 0;
    int numbers[FILES_MAX];
    size_t count = 0;

    while (count < smaller(most, packet->file_count) &&
           (numbers[count] = (int)descriptor_add(file_hold(packet->files[count]), 0,
                                                 io->flags & MESSAGE_CLOSE_ON_EXEC)) >= 0)
        count++;
    if (count > 0)
        unix_add_control(envelope, CONTROL_RIGHTS, numbers, count * sizeof(int));
    envelope->flags |= count < packet->file_count ? MESSAGE_CONTROL_CUT : 0;
}
