/* SPDX-License-Identifier: BSD-2-Clause */
/* Making, connecting and closing Unix sockets. */
#include "runtime/kinds/unix_parts.h"
#include "runtime/memory/heap.h"

#define BUFFER_USUAL 212992
#define BACKLOG_MAX  4096

static const struct file_operations unix_operations;

struct credentials unix_credentials(void)
{
    const struct process *process = current->process;

    return (struct credentials){process_id(process), process->has.user.effective,
                                process->has.group.effective};
}

static struct unix_socket *socket_new(int type)
{
    struct unix_socket *socket = heap_take(sizeof(*socket));

    if (socket) {
        socket->holders = 1;
        socket->type = type;
        socket->own = unix_credentials();
        socket->peers = (struct credentials){0, UINT32_MAX, UINT32_MAX};
        socket->buffer_sizes[0] = socket->buffer_sizes[1] = BUFFER_USUAL;
    }
    return socket;
}

static void set_peer(struct unix_socket *socket, struct unix_socket *peer)
{
    if (peer)
        peer->holders++;
    waiter_remove(&socket->sender);
    if (socket->peer && --socket->peer->holders == 0)
        heap_give(socket->peer);
    socket->peer = peer;
    if (peer)
        unix_await_room(socket, peer);
}

/* NOLINTNEXTLINE(misc-no-recursion): a connection has none of its own. */
static void close_socket(struct unix_socket *socket, bool is_unaccepted)
{
    struct unix_socket *peer = socket->peer;

    socket->is_closed = true;
    if (peer && socket->type != SOCKET_DATAGRAM) {
        peer->shut = SHUT_READING | SHUT_WRITING;
        peer->error = socket->packets.first || is_unaccepted ? ECONNRESET : 0;
        wait_queue_wake(&peer->queue, ANY_EVENT);
    }
    LIST_EACH (connection, &socket->connections, struct unix_socket, link)
        close_socket(connection, true);
    unix_unbind(socket);
    unix_drop_packets(socket);
    while (socket->senders.waiters.first)
        waiter_remove(LIST_FIRST(&socket->senders.waiters, struct waiter, link));
    set_peer(socket, NULL);
    if (--socket->holders == 0)
        heap_give(socket);
}

static void close_file(struct file *file)
{
    if (file->data)
        close_socket(file->data, false);
}

static struct file *file_for(struct unix_socket *socket)
{
    struct file *file = socket ? file_new_anonymous(&unix_operations, "socket",
                                                    TYPE_SOCKET | MODE_PERMISSIONS, O_RDWR)
                               : NULL;

    if (file) {
        file->data = socket;
        file->queue = &socket->queue;
        file->keeps_records = socket->type != SOCKET_STREAM;
    } else if (socket) {
        close_socket(socket, true);
    }
    return file;
}

static void join(struct unix_socket *left, struct unix_socket *right)
{
    set_peer(left, right);
    set_peer(right, left);
    left->peers = right->own;
    right->peers = left->own;
}

long unix_socket_new(struct file **made, int type)
{
    type = type == SOCKET_RAW ? SOCKET_DATAGRAM : type;
    if (type != SOCKET_STREAM && type != SOCKET_DATAGRAM && type != SOCKET_PACKETS)
        return -ESOCKTNOSUPPORT;
    *made = file_for(socket_new(type));
    return *made ? 0 : -ENOMEM;
}

long unix_socket_pair(struct file *ends[2], int type)
{
    long result = unix_socket_new(&ends[0], type);

    if (result == 0 && (result = unix_socket_new(&ends[1], type)) < 0)
        file_release(ends[0]);
    if (result == 0)
        join(ends[0]->data, ends[1]->data);
    return result;
}

static long try_connect(struct unix_socket *socket, const struct address *address)
{
    struct unix_socket *target;
    long result = unix_find(address, socket->type, &target);

    if (result < 0)
        return result;
    if (socket->type == SOCKET_DATAGRAM) {
        if (target->peer && target->peer != socket)
            return -EPERM;
        set_peer(socket, target);
        return 0;
    }
    if (socket->peer || socket->is_listening || !target->is_listening ||
        (target->shut & SHUT_READING))
        return socket->peer ? -EISCONN : socket->is_listening ? -EINVAL : -ECONNREFUSED;
    if (target->load > target->backlog) {
        unix_await_room(socket, target);
        return -EAGAIN;
    }

    struct unix_socket *server = socket_new(socket->type);

    if (!server)
        return -ENOMEM;
    server->name = target->name;
    server->own = target->own;
    server->wants_credentials = target->wants_credentials;
    socket->own = unix_credentials();
    join(socket, server);
    list_append(&target->connections, &server->link);
    target->load++;
    wait_queue_wake(&target->queue, READABLE);
    return 0;
}

static long connect(struct file *file, const struct address *address)
{
    struct unix_socket *socket = file->data;
    long result = 0;

    if (socket->type == SOCKET_DATAGRAM && address->size >= sizeof(address->family) &&
        address->family == 0) {
        set_peer(socket, NULL);
        return 0;
    }
    for (long deadline = 0; result == 0 && (result = try_connect(socket, address)) == -EAGAIN &&
                            !(file->flags & O_NONBLOCK);)
        result = file_wait(file, POLLOUT, &deadline);
    return result;
}

static long listen(struct file *file, int backlog)
{
    struct unix_socket *socket = file->data;

    if (socket->type == SOCKET_DATAGRAM || !socket->name.size || socket->peer)
        return socket->type == SOCKET_DATAGRAM ? -EOPNOTSUPP : -EINVAL;
    socket->is_listening = true;
    socket->backlog = smaller((unsigned)backlog, BACKLOG_MAX);
    socket->own = unix_credentials();
    return 0;
}

static long accept(struct file *file, struct file **accepted, struct address *peer)
{
    struct unix_socket *socket = file->data;
    struct unix_socket *server = LIST_FIRST(&socket->connections, struct unix_socket, link);

    if (socket->type == SOCKET_DATAGRAM)
        return -EOPNOTSUPP;
    if (!server)
        return socket->is_listening && !(socket->shut & SHUT_READING) ? -EAGAIN : -EINVAL;
    list_remove(&socket->connections, &server->link);
    socket->load--;
    wait_queue_wake(&socket->senders, ANY_EVENT);
    unix_give_name(peer, &server->peer->name);
    *accepted = file_for(server);
    return *accepted ? 0 : -ENOMEM;
}

static long name(struct file *file, bool of_peer, struct address *address)
{
    const struct unix_socket *socket = file->data;

    if (of_peer && !socket->peer)
        return -ENOTCONN;
    unix_give_name(address, of_peer ? &socket->peer->name : &socket->name);
    return 0;
}

static long shut_down(struct file *file, int how)
{
    struct unix_socket *socket = file->data;
    unsigned bits = how + 1;

    if (bits - 1 > SHUT_WRITING)
        return -EINVAL;
    socket->shut |= bits;
    wait_queue_wake(&socket->queue, ANY_EVENT);
    wait_queue_wake(&socket->senders, ANY_EVENT);
    if (socket->peer && socket->type != SOCKET_DATAGRAM) {
        socket->peer->shut |=
            (bits & SHUT_READING ? SHUT_WRITING : 0) | (bits & SHUT_WRITING ? SHUT_READING : 0);
        wait_queue_wake(&socket->peer->queue, ANY_EVENT);
    }
    return 0;
}

static const struct socket_operations socket_operations = {
    .bind = unix_bind,
    .connect = connect,
    .listen = listen,
    .accept = accept,
    .name = name,
    .set_option = unix_set_option,
    .get_option = unix_get_option,
    .shutdown = shut_down,
};

static const struct file_operations unix_operations = {
    .read = unix_receive,
    .write = unix_send,
    .poll = unix_poll,
    .control = unix_control,
    .close = close_file,
    .socket = &socket_operations,
};
