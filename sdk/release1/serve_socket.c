/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations on sockets. Only TCP and UDP have addresses: others lead to files or to the kernel. */
#include <netinet/in.h>
#include <sys/socket.h>

#include "sdk/release1/serve.h"
#include "sdk/serve/socket_options.h"

#define CREATION_FLAGS (SOCK_NONBLOCK | SOCK_CLOEXEC)
#define MESSAGE_FLAGS                                                                              \
    (MSG_OOB | MSG_PEEK | MSG_DONTROUTE | MSG_DONTWAIT | MSG_EOR | MSG_WAITALL | MSG_MORE)

static bool has_net(const struct old_host *enclave)
{
    return enclave->common.options.flags & DORAMI_NET;
}

static long make_socket(struct old_host *enclave, int family, int type, int protocol)
{
    int kind = type & ~CREATION_FLAGS;

    if (family != AF_INET && family != AF_INET6)
        return -EACCES;
    if (!enclave_may_use_net(&enclave->common))
        return -EACCES;
    if (!(kind == SOCK_STREAM && (protocol == 0 || protocol == IPPROTO_TCP)) &&
        !(kind == SOCK_DGRAM && (protocol == 0 || protocol == IPPROTO_UDP)))
        return -EACCES;
    return outcome(socket(family, type | SOCK_CLOEXEC, protocol));
}

static long make_pair(struct old_host *enclave, const uint64_t *a)
{
    int files[2];

    return old_slot_fill_pair(
        enclave, a, outcome(socketpair(AF_UNIX, (int)a[2] | SOCK_CLOEXEC, 0, files)), files);
}

static bool may_use_address(const struct old_host *enclave)
{
    const struct sockaddr *address = (const void *)enclave->message->record;

    return has_net(enclave) && enclave->message->record_size <= RECORD_MAX &&
           (address->sa_family == AF_INET || address->sa_family == AF_INET6 ||
            address->sa_family == AF_UNSPEC);
}

static long use_address(const struct old_host *enclave, int file)
{
    const struct message *message = enclave->message;
    const struct sockaddr *address = (const void *)message->record;

    if (!may_use_address(enclave))
        return -EACCES;
    return outcome(message->operation == HOST_BIND ? bind(file, address, message->record_size)
                                                   : connect(file, address, message->record_size));
}

static long accept_one(struct old_host *enclave, const uint64_t *a)
{
    socklen_t size = RECORD_MAX;
    long file =
        outcome(accept4(slot_file(enclave, a[1]), (struct sockaddr *)enclave->message->record,
                        &size, (int)a[2] | SOCK_CLOEXEC));

    enclave->message->record_size = size;
    return old_slot_fill(enclave, a[0], file);
}

static long get_address(struct message *message, int file, bool of_peer)
{
    struct sockaddr *address = (void *)message->record;
    socklen_t size = RECORD_MAX;
    long result =
        outcome(of_peer ? getpeername(file, address, &size) : getsockname(file, address, &size));

    message->record_size = size;
    return result;
}

static long send_data(const struct old_host *enclave, int file, size_t size, uint64_t flags)
{
    const struct message *message = enclave->message;
    const struct sockaddr *address = message->record_size ? (const void *)message->record : NULL;

    if (size > enclave->capacity || (address && !may_use_address(enclave)))
        return -EACCES;
    return outcome(sendto(file, message->data, size, (int)(flags & MESSAGE_FLAGS) | MSG_NOSIGNAL,
                          address, message->record_size));
}

static long receive_data(const struct old_host *enclave, int file, size_t size, uint64_t flags)
{
    struct message *message = enclave->message;
    struct iovec buffer = {message->data, size};
    struct msghdr header = {.msg_name = message->record,
                            .msg_namelen = RECORD_MAX,
                            .msg_iov = &buffer,
                            .msg_iovlen = 1};

    if (size > enclave->capacity)
        return -EINVAL;

    long result = outcome(recvmsg(
        file, &header, (int)(flags & MESSAGE_FLAGS) | (flags & READ_IF_READY ? MSG_DONTWAIT : 0)));

    message->record_size = result < 0 ? 0 : header.msg_namelen;
    message->flags = header.msg_flags;
    return result;
}

static long use_option(struct message *message, int file, int level, int name)
{
    bool sets = message->operation == HOST_SET_OPTION;
    uint64_t wanted = sets ? message->record_size : message->arguments[3];
    socklen_t size = wanted;

    if (wanted > RECORD_MAX)
        return -EINVAL;
    if (!socket_option_is_plain(level, name))
        return -ENOPROTOOPT;

    long result = outcome(sets ? setsockopt(file, level, name, message->record, size)
                               : getsockopt(file, level, name, message->record, &size));

    message->record_size = size;
    return result;
}

long old_serve_socket(struct old_host *enclave, const uint64_t *a)
{
    int file = slot_file(enclave, a[0]);

    switch (enclave->message->operation) {
    case HOST_SOCKET:
        return old_slot_fill(enclave, a[0], make_socket(enclave, (int)a[1], (int)a[2], (int)a[3]));
    case HOST_SOCKET_PAIR:
        return make_pair(enclave, a);
    case HOST_BIND:
    case HOST_CONNECT:
        return use_address(enclave, file);
    case HOST_LISTEN:
        return has_net(enclave) ? outcome(listen(file, (int)a[1])) : -EACCES;
    case HOST_ACCEPT:
        return accept_one(enclave, a);
    case HOST_ADDRESS:
        return get_address(enclave->message, file, a[1]);
    case HOST_SEND:
        return send_data(enclave, file, a[1], a[3]);
    case HOST_RECEIVE:
        return receive_data(enclave, file, a[1], a[3]);
    case HOST_SET_OPTION:
    case HOST_GET_OPTION:
        return use_option(enclave->message, file, (int)a[1], (int)a[2]);
    case HOST_SHUTDOWN:
        return outcome(shutdown(file, (int)a[1]));
    default:
        return -ENOSYS;
    }
}
