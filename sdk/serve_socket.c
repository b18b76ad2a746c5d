/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations on sockets. Only TCP and UDP have addresses: others lead to files or to the kernel. */
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "sdk/serve.h"

#define CREATION_FLAGS (SOCK_NONBLOCK | SOCK_CLOEXEC)
#define MESSAGE_FLAGS                                                                              \
    (MSG_OOB | MSG_PEEK | MSG_DONTROUTE | MSG_DONTWAIT | MSG_EOR | MSG_WAITALL | MSG_MORE)

/* Plain values all. Other options take pointers or descriptors, or change the host's firewall. */
static const struct {
    int level;
    int name;
} options[] = {
    {IPPROTO_TCP, TCP_CORK},
    {IPPROTO_TCP, TCP_NODELAY},
    {IPPROTO_TCP, TCP_MAXSEG},
    {IPPROTO_TCP, TCP_KEEPIDLE},
    {IPPROTO_TCP, TCP_KEEPINTVL},
    {IPPROTO_TCP, TCP_KEEPCNT},
    {IPPROTO_TCP, TCP_DEFER_ACCEPT},
    {IPPROTO_TCP, TCP_INFO},
    {IPPROTO_TCP, TCP_QUICKACK},
    {IPPROTO_TCP, TCP_USER_TIMEOUT},
    {IPPROTO_TCP, TCP_FASTOPEN},
    {IPPROTO_TCP, TCP_NOTSENT_LOWAT},
    {SOL_SOCKET, SO_REUSEADDR},
    {SOL_SOCKET, SO_REUSEPORT},
    {SOL_SOCKET, SO_TYPE},
    {SOL_SOCKET, SO_ERROR},
    {SOL_SOCKET, SO_BROADCAST},
    {SOL_SOCKET, SO_SNDBUF},
    {SOL_SOCKET, SO_RCVBUF},
    {SOL_SOCKET, SO_KEEPALIVE},
    {SOL_SOCKET, SO_OOBINLINE},
    {SOL_SOCKET, SO_LINGER},
    {SOL_SOCKET, SO_RCVLOWAT},
    {SOL_SOCKET, SO_SNDLOWAT},
    {SOL_SOCKET, SO_RCVTIMEO},
    {SOL_SOCKET, SO_SNDTIMEO},
    {SOL_SOCKET, SO_ACCEPTCONN},
    {SOL_SOCKET, SO_PROTOCOL},
    {SOL_SOCKET, SO_DOMAIN},
    {IPPROTO_IP, IP_TOS},
    {IPPROTO_IP, IP_TTL},
    {IPPROTO_IP, IP_RECVERR},
    {IPPROTO_IP, IP_MULTICAST_TTL},
    {IPPROTO_IP, IP_MULTICAST_LOOP},
    {IPPROTO_IP, IP_ADD_MEMBERSHIP},
    {IPPROTO_IP, IP_DROP_MEMBERSHIP},
    {IPPROTO_IPV6, IPV6_V6ONLY},
    {IPPROTO_IPV6, IPV6_TCLASS},
    {IPPROTO_IPV6, IPV6_UNICAST_HOPS},
    {IPPROTO_IPV6, IPV6_RECVERR},
};

static bool has_net(const struct dorami_enclave *enclave)
{
    return enclave->options.flags & DORAMI_NET;
}

static long make_socket(struct dorami_enclave *enclave, int family, int type, int protocol)
{
    int kind = type & ~CREATION_FLAGS;

    if (family != AF_INET && family != AF_INET6)
        return -EACCES;
    if (!has_net(enclave)) {
        if (!enclave->has_explained_net)
            enclave_notice(enclave, "the program was denied a socket; --net grants the network");
        enclave->has_explained_net = true;
        return -EACCES;
    }
    if (!(kind == SOCK_STREAM && (protocol == 0 || protocol == IPPROTO_TCP)) &&
        !(kind == SOCK_DGRAM && (protocol == 0 || protocol == IPPROTO_UDP)))
        return -EACCES;
    return outcome(socket(family, type | SOCK_CLOEXEC, protocol));
}

static long make_pair(struct dorami_enclave *enclave, const uint64_t *a)
{
    int files[2];

    return slot_fill_pair(enclave, a,
                          outcome(socketpair(AF_UNIX, (int)a[2] | SOCK_CLOEXEC, 0, files)), files);
}

static bool may_use_address(const struct dorami_enclave *enclave)
{
    const struct sockaddr *address = (const void *)enclave->message->record;

    return has_net(enclave) && enclave->message->record_size <= RECORD_MAX &&
           (address->sa_family == AF_INET || address->sa_family == AF_INET6 ||
            address->sa_family == AF_UNSPEC);
}

static long use_address(const struct dorami_enclave *enclave, int file)
{
    const struct message *message = enclave->message;
    const struct sockaddr *address = (const void *)message->record;

    if (!may_use_address(enclave))
        return -EACCES;
    return outcome(message->operation == HOST_BIND ? bind(file, address, message->record_size)
                                                   : connect(file, address, message->record_size));
}

static long accept_one(struct dorami_enclave *enclave, const uint64_t *a)
{
    socklen_t size = RECORD_MAX;
    long file =
        outcome(accept4(slot_file(enclave, a[1]), (struct sockaddr *)enclave->message->record,
                        &size, (int)a[2] | SOCK_CLOEXEC));

    enclave->message->record_size = size;
    return slot_fill(enclave, a[0], file);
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

static long send_data(const struct dorami_enclave *enclave, int file, size_t size, uint64_t flags)
{
    const struct message *message = enclave->message;
    const struct sockaddr *address = message->record_size ? (const void *)message->record : NULL;

    if (size > enclave->capacity || (address && !may_use_address(enclave)))
        return -EACCES;
    return outcome(sendto(file, message->data, size, (int)(flags & MESSAGE_FLAGS) | MSG_NOSIGNAL,
                          address, message->record_size));
}

static long receive_data(const struct dorami_enclave *enclave, int file, size_t size,
                         uint64_t flags)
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
    for (size_t i = 0; i < sizeof(options) / sizeof(options[0]); i++) {
        if (options[i].level != level || options[i].name != name)
            continue;

        long result = outcome(sets ? setsockopt(file, level, name, message->record, size)
                                   : getsockopt(file, level, name, message->record, &size));

        message->record_size = size;
        return result;
    }
    return -ENOPROTOOPT;
}

long serve_socket(struct dorami_enclave *enclave, const uint64_t *a)
{
    int file = slot_file(enclave, a[0]);

    switch (enclave->message->operation) {
    case HOST_SOCKET:
        return slot_fill(enclave, a[0], make_socket(enclave, (int)a[1], (int)a[2], (int)a[3]));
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
