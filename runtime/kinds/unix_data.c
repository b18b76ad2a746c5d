/* SPDX-License-Identifier: BSD-2-Clause */
/* What Unix sockets carry: packets of bytes. */
#include <asm-generic/ioctls.h>

#include "runtime/kinds/unix_parts.h"
#include "runtime/memory/heap.h"

/* What a packet counts for beside its bytes. */
#define OVERHEAD  512
#define PIECE_MAX (PAGE_SIZE - sizeof(struct packet))

static void relay(struct waiter *waiter)
{
    wait_queue_wake(&CONTAINER(waiter, struct unix_socket, sender)->queue, WRITABLE);
}

void unix_await_room(struct unix_socket *socket, struct unix_socket *target)
{
    waiter_remove(&socket->sender);
    socket->sender.notify = relay;
    waiter_add(&socket->sender, &target->senders, ANY_EVENT);
}

static void drop_files(struct packet *packet)
{
    while (packet->file_count > 0)
        file_release(packet->files[--packet->file_count]);
    heap_give(packet->files);
    packet->files = NULL;
}

static void drop_packet(struct unix_socket *socket, struct packet *packet)
{
    list_remove(&socket->packets, &packet->link);
    socket->load -= packet->size + OVERHEAD;
    drop_files(packet);
    heap_give(packet);
}

void unix_drop_packets(struct unix_socket *socket)
{
    LIST_EACH (packet, &socket->packets, struct packet, link)
        drop_packet(socket, packet);
    wait_queue_wake(&socket->senders, ANY_EVENT);
}

static long send_packet(const struct unix_socket *socket, struct unix_socket *target, struct io *io,
                        size_t size)
{
    struct packet *packet = heap_take_dirty(sizeof(*packet) + size);

    if (!packet)
        return target->load > 0 ? -EAGAIN : -ENOBUFS;
    *packet =
        (struct packet){.size = size, .credentials = unix_credentials(), .sender = socket->name};

    long result = io->envelope ? unix_attach_control(packet, io->envelope) : 0;

    if (result < 0 || io_take(io, packet->bytes, size) < size) {
        drop_files(packet);
        heap_give(packet);
        return result < 0 ? result : -EFAULT;
    }
    if (io->envelope)
        io->envelope->control_size = 0;
    list_append(&target->packets, &packet->link);
    target->load += size + OVERHEAD;
    wait_queue_wake(&target->queue, READABLE);
    return (long)size;
}

static bool has_room(const struct unix_socket *socket, const struct unix_socket *target)
{
    return target->load < (size_t)socket->buffer_sizes[1];
}

static long find_target(const struct unix_socket *socket, const struct io *io,
                        struct unix_socket **target)
{
    bool is_addressed = io->envelope && io->envelope->address.size > 0;
    long result = 0;

    *target = socket->peer;
    if (is_addressed && socket->type == SOCKET_STREAM)
        return socket->peer ? -EISCONN : -EOPNOTSUPP;
    if (is_addressed && socket->type == SOCKET_DATAGRAM)
        result = unix_find(&io->envelope->address, socket->type, target);
    if (result < 0 || !*target)
        return result < 0 ? result : -ENOTCONN;
    if ((socket->shut & SHUT_WRITING) || ((*target)->shut & SHUT_READING))
        return -EPIPE;
    if ((*target)->is_closed)
        return -ECONNREFUSED;
    return (*target)->peer && (*target)->peer != socket ? -EPERM : 0;
}

long unix_send(struct file *file, struct io *io)
{
    struct unix_socket *socket = file->data;
    struct unix_socket *target;
    long result = io->flags & MESSAGE_URGENT ? -EOPNOTSUPP : find_target(socket, io, &target);
    size_t done = 0;

    if (result < 0 || (io->left == 0 && !file->keeps_records))
        return result;
    if (file->keeps_records && io->left > (size_t)socket->buffer_sizes[1])
        return -EMSGSIZE;
    do {
        size_t size = file->keeps_records ? io->left : smaller(io->left, PIECE_MAX);

        result = has_room(socket, target) ? send_packet(socket, target, io, size) : -EAGAIN;
        done += result > 0 ? result : 0;
    } while (result > 0 && io->left > 0);
    if (result == -EAGAIN)
        unix_await_room(socket, target);
    return io_result(done, result);
}

static long nothing_to_receive(struct unix_socket *socket)
{
    long error = -socket->error;

    socket->error = 0;
    if (error || (socket->shut & SHUT_READING))
        return error;
    if (socket->type != SOCKET_DATAGRAM && !socket->peer)
        return socket->type == SOCKET_STREAM ? -EINVAL : -ENOTCONN;
    return -EAGAIN;
}

long unix_receive(struct file *file, struct io *io)
{
    struct unix_socket *socket = file->data;
    struct packet *first = LIST_FIRST(&socket->packets, struct packet, link);
    bool peeks = io->flags & MESSAGE_PEEK;
    size_t done = 0;

    if (io->flags & (MESSAGE_URGENT | MESSAGE_ERROR_QUEUE))
        return -EOPNOTSUPP;
    if (!first || (io->left == 0 && !io->envelope))
        return io->left == 0 && !io->envelope ? 0 : nothing_to_receive(socket);

    struct credentials credentials = first->credentials;

    if (io->envelope && first->sender.size)
        unix_give_name(&io->envelope->address, &first->sender);
    if (io->envelope && socket->wants_credentials && io->envelope->control_size == 0)
        unix_add_control(io->envelope, CONTROL_CREDENTIALS, &credentials, sizeof(credentials));
    LIST_EACH (packet, &socket->packets, struct packet, link) {
        size_t left = packet->size - packet->taken;
        size_t part = smaller(left, io->left);
        bool is_last = file->keeps_records || packet->file_count > 0 || part == io->left;

        if (socket->wants_credentials &&
            memcmp(&credentials, &packet->credentials, sizeof(credentials)) != 0)
            break;
        if (io_give(io, packet->bytes + packet->taken, part) < part)
            return io_result(done, -EFAULT);
        done += file->keeps_records && (io->flags & MESSAGE_CUT) ? left : part;
        if (io->envelope && file->keeps_records && part < left)
            io->envelope->flags |= MESSAGE_CUT;
        if (io->envelope && packet->file_count > 0)
            unix_hand_over_files(packet, io);
        if (!peeks && (file->keeps_records || part == left)) {
            drop_packet(socket, packet);
        } else if (!peeks) {
            packet->taken += part;
            drop_files(packet);
        }
        if (is_last)
            break;
    }
    wait_queue_wake(&socket->senders, ANY_EVENT);
    return (long)done;
}

unsigned unix_poll(struct file *file)
{
    const struct unix_socket *socket = file->data;
    bool is_alone = socket->type != SOCKET_DATAGRAM && !socket->peer && !socket->is_listening;
    unsigned ready = socket->error ? POLLERR : 0;

    if (socket->packets.first || socket->connections.first)
        ready |= READABLE;
    if (socket->shut & SHUT_READING)
        ready |= READABLE | POLLRDHUP;
    if (socket->shut == (SHUT_READING | SHUT_WRITING) || is_alone)
        ready |= POLLHUP;
    if (!socket->is_listening && (!socket->peer || has_room(socket, socket->peer)))
        ready |= WRITABLE | POLLWRBAND;
    return ready;
}

long unix_control(struct file *file, unsigned command, uint64_t argument)
{
    const struct unix_socket *socket = file->data;
    int count = command == TIOCOUTQ && socket->peer ? (int)socket->peer->load : 0;

    if (command != FIONREAD && command != TIOCOUTQ)
        return -ENOTTY;
    LIST_EACH (packet, &socket->packets, struct packet, link)
        if (command == FIONREAD && (socket->type != SOCKET_DATAGRAM || !packet->link.previous))
            count += (int)(packet->size - packet->taken);
    return socket->is_listening ? -EINVAL : user_write(argument, &count, sizeof(count));
}
