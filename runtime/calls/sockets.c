/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls that make, connect and set up sockets. */
#include "runtime/calls/sockets.h"

#include <asm-generic/socket.h>

#include "runtime/kinds/host_socket.h"
#include "runtime/kinds/unix.h"

#define CREATION_FLAGS (O_NONBLOCK | O_CLOEXEC)
#define MICROSECOND    1000

long address_take(struct address *address, uint64_t from, int size)
{
    address->size = from ? size : 0;
    address->family = 0;
    return address->size > ADDRESS_MAX ? -EINVAL : user_read(address->bytes, from, address->size);
}

long address_give(const struct address *address, uint64_t to, uint64_t size_address)
{
    int size;

    if (!to)
        return 0;
    if (user_read(&size, size_address, sizeof(size)) < 0 || size < 0)
        return user_read(&size, size_address, sizeof(size)) < 0 ? -EFAULT : -EINVAL;
    if (user_write(to, address->bytes, smaller(size, address->size)) < 0)
        return -EFAULT;
    return user_write(size_address, &(int){(int)address->size}, sizeof(size));
}

static long add(struct file *file, unsigned flags)
{
    file->flags |= flags & O_NONBLOCK;
    return descriptor_add(file, 0, flags & O_CLOEXEC);
}

static long make_socket(int family, int type, int protocol)
{
    struct file *file;
    long result =
        type & ~(SOCKET_TYPE_MASK | CREATION_FLAGS) ? -EINVAL
        : family != FAMILY_UNIX ? host_socket_new(&file, family, type & SOCKET_TYPE_MASK, protocol)
        : protocol && protocol != FAMILY_UNIX ? -EPROTONOSUPPORT
                                              : unix_socket_new(&file, type & SOCKET_TYPE_MASK);

    return result < 0 ? result : add(file, type);
}
SERVE(socket, "dxd", make_socket((int)a[0], (int)a[1], (int)a[2]));

static long make_pair(int family, int type, int protocol, uint64_t address)
{
    struct file *ends[2];
    long result = type & ~(SOCKET_TYPE_MASK | CREATION_FLAGS) ? -EINVAL
                  : family != FAMILY_UNIX                     ? -EOPNOTSUPP
                  : protocol && protocol != FAMILY_UNIX
                      ? -EPROTONOSUPPORT
                      : unix_socket_pair(ends, type & SOCKET_TYPE_MASK);

    if (result < 0)
        return result;
    ends[0]->flags = ends[1]->flags |= type & O_NONBLOCK;
    return descriptor_add_pair(ends[0], ends[1], type & O_CLOEXEC, address);
}
SERVE(socketpair, "dxdx", make_pair((int)a[0], (int)a[1], (int)a[2], a[3]));

static long use_address(const uint64_t *a, bool connects)
{
    struct address address;
    TAKE_SOCKET((int)a[0]);
    long result = address_take(&address, a[1], (int)a[2]);

    return result < 0 ? result
                      : (connects ? file->operations->socket->connect
                                  : file->operations->socket->bind)(file, &address);
}
SERVE(bind, "dxd", use_address(a, false));
SERVE(connect, "dxd", use_address(a, true));

static long set_state(int number, int value, bool listens)
{
    TAKE_SOCKET(number);

    return (listens ? file->operations->socket->listen : file->operations->socket->shutdown)(file,
                                                                                             value);
}
SERVE(listen, "dd", set_state((int)a[0], (int)a[1], true));
SERVE(shutdown, "dd", set_state((int)a[0], (int)a[1], false));

static long accept(const uint64_t *a, unsigned flags)
{
    struct file *accepted = NULL;
    struct address peer;
    TAKE_SOCKET((int)a[0]);
    long result = flags & ~CREATION_FLAGS ? -EINVAL : descriptor_find_free(0);

    for (long deadline = 0;
         result >= 0 &&
         (result = file->operations->socket->accept(file, &accepted, &peer)) == -EAGAIN &&
         !(file->flags & O_NONBLOCK);)
        result = file_wait(file, POLLIN, &deadline);
    if (result < 0)
        return result;
    if (file->handle)
        memcpy(accepted->timeouts, file->timeouts, sizeof(file->timeouts));
    result = address_give(&peer, a[1], a[2]);
    if (result == 0)
        return add(accepted, flags);
    file_release(accepted);
    return result;
}
SERVE(accept, "dxx", accept(a, 0));
SERVE(accept4, "dxxx", accept(a, a[3]));

static long tell_name(const uint64_t *a, bool of_peer)
{
    struct address address;
    TAKE_SOCKET((int)a[0]);
    long result = file->operations->socket->name(file, of_peer, &address);

    return result < 0 ? result : a[1] ? address_give(&address, a[1], a[2]) : -EFAULT;
}
SERVE(getsockname, "dxx", tell_name(a, false));
SERVE(getpeername, "dxx", tell_name(a, true));

/* The runtime does the waiting, so it keeps the timeouts. */
static long *timeout_for(struct file *file, int level, int option)
{
    bool of_sending = option == SO_SNDTIMEO_OLD || option == SO_SNDTIMEO_NEW;

    return level == LEVEL_SOCKET &&
                   (of_sending || option == SO_RCVTIMEO_OLD || option == SO_RCVTIMEO_NEW)
               ? &file->timeouts[of_sending]
               : NULL;
}

static long set_option(int number, int level, int option, uint64_t address, int size)
{
    int64_t value[OPTION_MAX / sizeof(int64_t)];
    TAKE_SOCKET(number);
    long *timeout = timeout_for(file, level, option);

    if (size < 0 || size > OPTION_MAX || (timeout && (size_t)size < 2 * sizeof(*value)))
        return -EINVAL;
    if (user_read(value, address, size) < 0)
        return -EFAULT;
    if (!timeout)
        return file->operations->socket->set_option(file, level, option, value, size);
    if (value[1] < 0 || value[1] >= NANOSECONDS / MICROSECOND)
        return -EDOM;
    *timeout = value[0] < 0 ? 1 : time_from_parts(value, MICROSECOND);
    return 0;
}
SERVE(setsockopt, "dddxd", set_option((int)a[0], (int)a[1], (int)a[2], a[3], (int)a[4]));

static long get_option(int number, int level, int option, uint64_t address, uint64_t size_address)
{
    int64_t value[OPTION_MAX / sizeof(int64_t)] = {0};
    int size = 0;
    TAKE_SOCKET(number);
    const long *timeout = timeout_for(file, level, option);

    if (user_read(&size, size_address, sizeof(size)) < 0 || size < 0)
        return size < 0 ? -EINVAL : -EFAULT;
    if (timeout) {
        value[0] = *timeout / NANOSECONDS;
        value[1] = *timeout % NANOSECONDS / MICROSECOND;
        size = (int)smaller(size, 2 * sizeof(*value));
    } else {
        size = (int)file->operations->socket->get_option(file, level, option, value,
                                                         smaller(size, OPTION_MAX));
    }
    if (size < 0)
        return size;
    return user_write(address, value, size) < 0 ? -EFAULT
                                                : user_write(size_address, &size, sizeof(size));
}
SERVE(getsockopt, "dddxx", get_option((int)a[0], (int)a[1], (int)a[2], a[3], a[4]));
