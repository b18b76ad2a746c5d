/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/kinds/host_socket.h"

#include <asm-generic/socket.h>
#include <linux/sockios.h>

#include "runtime/kinds/host_stream.h"

#define REQUEST_SIZE       40 /* struct ifreq */
#define INTERFACE_NAME     16
#define FLAG_END_OF_RECORD 0x80
#define RECEIVED_FLAGS                                                                             \
    (MESSAGE_URGENT | MESSAGE_CUT | MESSAGE_CONTROL_CUT | MESSAGE_ERROR_QUEUE | FLAG_END_OF_RECORD)

static const struct file_operations host_socket_operations;

static uint64_t slot_of(const struct file *file)
{
    return handle_slot(file->handle);
}

/* Zero for a standard stream, whose family is not known. */
static int family_of(const struct file *file)
{
    return (int)(intptr_t)file->data;
}

static void take_address(const struct file *file, struct address *address, bool may_be_empty)
{
    static const uint8_t sizes[] = {[FAMILY_INET] = 16, [FAMILY_INET6] = 28, [FAMILY_NETLINK] = 12};
    int family = family_of(file);

    address->size = host_take_record(address->bytes, sizeof(address->bytes));
    host_require(!family || (address->size == 0
                                 ? may_be_empty
                                 : address->size == sizes[family] && address->family == family));
}

/* Descriptors and credentials do not cross the border. */
static bool is_plain_control(const uint8_t *bytes, size_t size)
{
    struct control_header header;

    for (size_t done = 0; done + sizeof(header) <= size; done += control_padded(header.size)) {
        memcpy(&header, bytes + done, sizeof(header));
        if (header.size < sizeof(header) || header.size > size - done ||
            (header.level == LEVEL_SOCKET &&
             (header.type == CONTROL_RIGHTS || header.type == CONTROL_CREDENTIALS)))
            return false;
    }
    return true;
}

long host_socket_receive(struct file *file, struct io *io)
{
    struct envelope *envelope = io->envelope;
    size_t size = io_writable(io, host_capacity);
    size_t capacity = envelope ? smaller(envelope->control_capacity, CONTROL_MAX) : 0;
    bool tells_size = (io->flags & MESSAGE_CUT) && file->keeps_records;

    if (size == 0 && (io->left > 0 || !envelope))
        return io->left ? -EFAULT : 0;

    long result = host_call_unlocked(HOST_RECEIVE, tells_size ? INT32_MAX : size, slot_of(file),
                                     size, io->flags, capacity, envelope != NULL);

    if (result < 0) {
        /* Linux does not wait for these. */
        io->flags |= io->flags & (MESSAGE_URGENT | MESSAGE_ERROR_QUEUE) ? MESSAGE_DONT_WAIT : 0;
        return result;
    }
    if (envelope) {
        uint64_t extra = read_once(host->extra);

        take_address(file, &envelope->address, true);
        envelope->flags = (uint32_t)extra;
        envelope->control_size = smaller(extra >> 32, capacity);
        host_copy_in(envelope->control, host->control, envelope->control_size);
        host_require(extra >> 32 <= capacity && !(envelope->flags & ~RECEIVED_FLAGS) &&
                     is_plain_control(envelope->control, envelope->control_size));
    }
    size = smaller(size, result);
    if ((io->flags & MESSAGE_CUT) && !file->keeps_records)
        io_skip(io, size);
    else if (io_give(io, host->data, size) < size)
        return -EFAULT;
    return result;
}

long host_socket_send(struct file *file, struct io *io)
{
    struct envelope *envelope = io->envelope;
    size_t control_size = envelope ? envelope->control_size : 0;
    struct io rest = *io;
    size_t size = io_take(&rest, host->data, DATA_LEAST);

    if (control_size > CONTROL_MAX ||
        (control_size && !is_plain_control(envelope->control, control_size)))
        return control_size > CONTROL_MAX ? -ENOBUFS : -EINVAL;
    if (rest.left > 0 && (file->keeps_records || size == 0))
        return size == DATA_LEAST ? -EMSGSIZE : -EFAULT;
    host->record_size = 0;
    if (envelope)
        host_give_record(envelope->address.bytes, envelope->address.size);
    if (control_size)
        memcpy(host->control, envelope->control, control_size);

    long result = host_call_unlocked(HOST_SEND, size, slot_of(file), size, io->flags, control_size);

    host_require(result < 0 || (size_t)result == size || (result > 0 && !file->keeps_records));
    if (result == -EINPROGRESS && !(file->flags & O_NONBLOCK) && !(io->flags & MESSAGE_DONT_WAIT))
        result = -EAGAIN;
    if (result > 0)
        io_skip(io, result);
    io->flags &= ~MESSAGE_FAST_OPEN;
    return result;
}

static long bind(struct file *file, const struct address *address)
{
    host_give_record(address->bytes, address->size);
    return host_call(HOST_BIND, 0, slot_of(file));
}

static long connect(struct file *file, const struct address *address)
{
    for (long deadline = 0;;) {
        host_give_record(address->bytes, address->size);

        long result = host_call_unlocked(HOST_CONNECT, 0, slot_of(file));

        if ((result != -EINPROGRESS && result != -EALREADY) || (file->flags & O_NONBLOCK))
            return result;
        result = file_wait(file, POLLOUT, &deadline);
        if (result < 0)
            return result == -EAGAIN ? -EINPROGRESS : result;
    }
}

static long listen(struct file *file, int backlog)
{
    return host_call(HOST_LISTEN, 0, slot_of(file), backlog);
}

static long make_file(struct file **made, int family)
{
    *made = file_new_anonymous(&host_socket_operations, "socket", TYPE_SOCKET | MODE_PERMISSIONS,
                               O_RDWR);
    if (*made && ((*made)->handle = handle_new())) {
        (*made)->data = (void *)(intptr_t)family;
        host_stream_begin(*made);
        return 0;
    }
    file_release(*made);
    return *made ? -ENFILE : -ENOMEM;
}

static long settle(struct file *file, long result)
{
    if (handle_settle(&file->handle, result) < 0)
        file_release(file);
    return result;
}

static long accept(struct file *file, struct file **accepted, struct address *peer)
{
    long result = make_file(accepted, family_of(file));

    if (result == 0)
        result = settle(*accepted,
                        host_call_unlocked(HOST_ACCEPT, 0, slot_of(file), slot_of(*accepted)));
    if (result == 0)
        take_address(file, peer, false);
    return result;
}

static long name(struct file *file, bool of_peer, struct address *address)
{
    long result = host_call(HOST_ADDRESS, 0, slot_of(file), of_peer);

    if (result == 0)
        take_address(file, address, false);
    return result;
}

static long set_option(struct file *file, int level, int option, const void *value, size_t size)
{
    host_give_record(value, size);
    return host_call(HOST_SET_OPTION, 0, slot_of(file), level, option);
}

static long get_option(struct file *file, int level, int option, void *value, size_t capacity)
{
    long result = host_call(HOST_GET_OPTION, 0, slot_of(file), level, option, capacity);
    size_t size = result < 0 ? 0 : host_take_record(value, capacity);
    int number = 0;

    if (result < 0 || level != LEVEL_SOCKET || capacity < sizeof(number))
        return result < 0 ? result : (long)size;
    memcpy(&number, value, smaller(size, sizeof(number)));
    if (option == SO_ERROR)
        host_require(size == sizeof(number) &&
                     (!number || host_error_is_possible(HOST_CONNECT, -(long)number)));
    if ((option == SO_DOMAIN || option == SO_TYPE) && family_of(file))
        host_require(option == SO_DOMAIN ? number == family_of(file)
                                         : (number != SOCKET_STREAM) == file->keeps_records);
    return (long)size;
}

static long shut_down(struct file *file, int how)
{
    return host_call(HOST_SHUTDOWN, 0, slot_of(file), how);
}

long host_socket_ask_interface(unsigned command, uint64_t argument)
{
    char request[REQUEST_SIZE];

    if (command < SIOCGIFNAME || command > SIOCGIFINDEX)
        return -ENOTTY;
    if (user_read(request, argument, sizeof(request)) < 0)
        return -EFAULT;
    host_give_record(request, sizeof(request));

    long result = host_call(HOST_INTERFACE, 0, 0, command);

    if (result < 0)
        return result;
    host_copy_in(request, host->record, sizeof(request));
    host_require(strnlen(request, INTERFACE_NAME) < INTERFACE_NAME);
    return user_write(argument, request, sizeof(request));
}

const struct socket_operations host_socket_calls = {
    .bind = bind,
    .connect = connect,
    .listen = listen,
    .accept = accept,
    .name = name,
    .set_option = set_option,
    .get_option = get_option,
    .shutdown = shut_down,
};

static const struct file_operations host_socket_operations = {
    .read = host_socket_receive,
    .write = host_socket_send,
    .control = host_stream_control,
    .socket = &host_socket_calls,
};

long host_socket_new(struct file **made, int family, int type, int protocol)
{
    if (family != FAMILY_INET && family != FAMILY_INET6 && family != FAMILY_NETLINK)
        return -EAFNOSUPPORT;

    long result = make_file(made, family);

    if (result < 0)
        return result;
    (*made)->keeps_records = type != SOCKET_STREAM;
    return settle(*made, host_call(HOST_SOCKET, 0, slot_of(*made), family, type, protocol));
}
