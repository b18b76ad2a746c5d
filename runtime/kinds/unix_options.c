/* SPDX-License-Identifier: BSD-2-Clause */
#include <asm-generic/socket.h>

#include "runtime/kinds/unix_parts.h"

#define BUFFER_LEAST 4608
#define BUFFER_MAX   (4 << 20)
#define IDLE_OPTIONS                                                                               \
    (1U << SO_REUSEADDR | 1U << SO_KEEPALIVE | 1U << SO_BROADCAST | 1U << SO_OOBINLINE |           \
     1U << SO_DONTROUTE)

long unix_set_option(struct file *file, int level, int option, const void *value, size_t size)
{
    struct unix_socket *socket = file->data;
    unsigned number;

    if (level != LEVEL_SOCKET || size < sizeof(number))
        return level != LEVEL_SOCKET ? -EOPNOTSUPP : -EINVAL;
    memcpy(&number, value, sizeof(number));
    if (option == SO_SNDBUF || option == SO_RCVBUF)
        socket->buffer_sizes[option == SO_SNDBUF] =
            (int)larger(2 * smaller(number, BUFFER_MAX), BUFFER_LEAST);
    else if (option == SO_PASSCRED)
        socket->wants_credentials = number;
    else if ((unsigned)option < 32 && (IDLE_OPTIONS >> option & 1))
        socket->idle_options = (socket->idle_options & ~(1U << option)) | (number != 0) << option;
    else
        return -ENOPROTOOPT;
    wait_queue_wake(&socket->queue, WRITABLE);
    return 0;
}

long unix_get_option(struct file *file, int level, int option, void *value, size_t capacity)
{
    struct unix_socket *socket = file->data;
    int number = socket->error;

    if (level != LEVEL_SOCKET)
        return -EOPNOTSUPP;
    if (option == SO_PEERCRED) {
        memcpy(value, &socket->peers, sizeof(socket->peers));
        return (long)smaller(capacity, sizeof(socket->peers));
    }
    if (option == SO_ERROR)
        socket->error = 0;
    else if (option == SO_SNDBUF || option == SO_RCVBUF)
        number = socket->buffer_sizes[option == SO_SNDBUF];
    else if (option == SO_TYPE || option == SO_DOMAIN || option == SO_PROTOCOL)
        number = option == SO_TYPE ? socket->type : option == SO_DOMAIN ? FAMILY_UNIX : 0;
    else if (option == SO_ACCEPTCONN || option == SO_PASSCRED)
        number = option == SO_PASSCRED ? socket->wants_credentials : socket->is_listening;
    else if ((unsigned)option < 32 && (IDLE_OPTIONS >> option & 1))
        number = (int)(socket->idle_options >> option & 1);
    else
        return -ENOPROTOOPT;
    memcpy(value, &number, sizeof(number));
    return (long)smaller(capacity, sizeof(number));
}
