/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations on sockets: TCP and UDP, and of netlink just the lists of interfaces and addresses. */
#include <fcntl.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <netinet/in.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sdk/serve/host.h"
#include "sdk/serve/socket_options.h"

#define CREATION_FLAGS (SOCK_NONBLOCK | SOCK_CLOEXEC)
#define SENDING_FLAGS  (MSG_OOB | MSG_DONTROUTE | MSG_EOR | MSG_MORE | MSG_CONFIRM | MSG_FASTOPEN)
#define TAKING_FLAGS   (MSG_OOB | MSG_PEEK | MSG_TRUNC | MSG_ERRQUEUE)
#define QUESTION_MAX   256

struct address {
    struct sockaddr_storage storage;
    socklen_t size;
};

static bool has_net(const struct worker *worker)
{
    return worker->host->common.options.flags & DORAMI_NET;
}

static long make_socket(struct worker *worker, uint64_t slot, int family, int type, int protocol)
{
    struct host *host = worker->host;
    bool is_netlink = family == AF_NETLINK && protocol == NETLINK_ROUTE;
    bool is_inet =
        (family == AF_INET || family == AF_INET6) &&
        (type == SOCK_STREAM ? !protocol || protocol == IPPROTO_TCP
                             : type == SOCK_DGRAM && (!protocol || protocol == IPPROTO_UDP ||
                                                      protocol == IPPROTO_UDPLITE));

    pthread_mutex_lock(&host->user_lock);

    bool is_allowed = is_netlink ? has_net(worker) : is_inet && enclave_may_use_net(&host->common);

    pthread_mutex_unlock(&host->user_lock);
    if (!is_allowed)
        return -EACCES;
    return lending_fill(worker, slot, outcome(socket(family, type | CREATION_FLAGS, protocol)),
                        is_netlink ? SLOT_NETLINK : 0);
}

/* Other families lead to files. A netlink socket talks to the kernel alone. */
static long take_address(struct address *address, const struct worker *worker, int traits)
{
    const struct sockaddr_nl *netlink = (const void *)&address->storage;

    address->size = __atomic_load_n(&worker->message->record_size, __ATOMIC_RELAXED);
    if (address->size == 0 || address->size > sizeof(address->storage))
        return address->size ? -EINVAL : 0;
    memcpy(&address->storage, worker->message->record, sizeof(address->storage));

    sa_family_t family = address->storage.ss_family;

    if (traits & SLOT_NETLINK)
        return netlink->nl_pid || netlink->nl_groups ? -EACCES : 0;
    if (!has_net(worker))
        return -EACCES;
    return family == AF_INET || family == AF_INET6 || family == AF_UNSPEC ? 0 : -EAFNOSUPPORT;
}

static long use_address(const struct worker *worker, int file, int traits)
{
    struct address address;
    long result = take_address(&address, worker, traits);
    const struct sockaddr *name = (const void *)&address.storage;

    if (result < 0)
        return result;
    return outcome(worker->operation == HOST_BIND ? bind(file, name, address.size)
                                                  : connect(file, name, address.size));
}

static long accept_one(struct worker *worker, int file, int traits, uint64_t slot)
{
    socklen_t size = sizeof(struct sockaddr_storage);

    if ((traits & SLOT_BLOCKING) && poll(&(struct pollfd){file, POLLIN, 0}, 1, 0) != 1)
        return -EAGAIN;

    long accepted =
        outcome(accept4(file, (struct sockaddr *)worker->message->record, &size, CREATION_FLAGS));

    worker->message->record_size = size;
    return lending_fill(worker, slot, accepted, traits & SLOT_INHERITED);
}

static long give_address(struct message *message, int file, bool of_peer)
{
    struct sockaddr *address = (void *)message->record;
    socklen_t size = sizeof(struct sockaddr_storage);
    long result =
        outcome(of_peer ? getpeername(file, address, &size) : getsockname(file, address, &size));

    message->record_size = size;
    return result;
}

static bool is_plain_control(struct msghdr *header)
{
    for (size_t done = 0; done + sizeof(struct cmsghdr) <= header->msg_controllen;) {
        const struct cmsghdr *part = (const void *)((uint8_t *)header->msg_control + done);
        int type = part->cmsg_type;

        if (part->cmsg_len < sizeof(*part) || part->cmsg_len > header->msg_controllen - done ||
            !(part->cmsg_level == IPPROTO_IP
                  ? type == IP_TOS || type == IP_TTL || type == IP_PKTINFO
                  : part->cmsg_level == IPPROTO_IPV6 &&
                        (type == IPV6_TCLASS || type == IPV6_HOPLIMIT || type == IPV6_PKTINFO)))
            return false;
        done += CMSG_ALIGN(part->cmsg_len);
    }
    return true;
}

/* One message, which asks for a list. */
static bool is_question(const struct nlmsghdr *question, size_t size)
{
    return size >= sizeof(*question) && question->nlmsg_len <= size &&
           size - question->nlmsg_len < sizeof(*question) &&
           (question->nlmsg_type == RTM_GETLINK || question->nlmsg_type == RTM_GETADDR);
}

/* The busiest calls bypass the C library, whose points of cancellation cost 70 instructions. */
static long send_data(const struct worker *worker, int file, int traits, const uint64_t *a)
{
    uint64_t control[CONTROL_MAX / sizeof(uint64_t)];
    uint32_t question[QUESTION_MAX / sizeof(uint32_t)];
    struct address address;
    struct iovec part = {worker->message->data, a[1]};
    long result = a[1] > worker->host->capacity || a[3] > CONTROL_MAX
                      ? -EINVAL
                      : take_address(&address, worker, traits);

    if (result < 0)
        return result;

    struct msghdr header = {.msg_name = address.size ? &address.storage : NULL,
                            .msg_namelen = address.size,
                            .msg_iov = &part,
                            .msg_iovlen = 1,
                            .msg_control = control,
                            .msg_controllen = a[3]};
    int flags = (int)(a[2] & SENDING_FLAGS) | MSG_NOSIGNAL | MSG_DONTWAIT;

    if (traits & SLOT_NETLINK) {
        part.iov_base = memcpy(question, part.iov_base, sizeof(question));
        if (part.iov_len > sizeof(question) || !is_question(part.iov_base, part.iov_len))
            return -EACCES;
    }
    if (a[3] == 0)
        return outcome(syscall(SYS_sendto, file, part.iov_base, part.iov_len, flags,
                               header.msg_name, address.size));
    memcpy(control, worker->message->control, a[3]);
    return is_plain_control(&header) ? outcome(sendmsg(file, &header, flags)) : -EINVAL;
}

static long receive_data(const struct worker *worker, int file, int traits, const uint64_t *a)
{
    struct message *message = worker->message;
    int flags = (int)(a[2] & TAKING_FLAGS) | MSG_DONTWAIT;

    if (a[1] > worker->host->capacity || a[3] > CONTROL_MAX)
        return -EINVAL;
    if (!a[4])
        return outcome(syscall(SYS_recvfrom, file, message->data, a[1], flags, NULL, NULL));

    struct iovec part = {message->data, a[1]};
    /* A standard stream could bring descriptors. */
    struct msghdr header = {.msg_name = message->record,
                            .msg_namelen = sizeof(struct sockaddr_storage),
                            .msg_iov = &part,
                            .msg_iovlen = 1,
                            .msg_control = a[3] ? message->control : NULL,
                            .msg_controllen = traits & SLOT_INHERITED ? 0 : a[3]};
    long result = outcome(recvmsg(file, &header, flags));

    message->record_size = header.msg_namelen;
    message->extra = (uint32_t)header.msg_flags | header.msg_controllen << 32;
    return result;
}

static long use_option(const struct worker *worker, int file, int level, int name,
                       uint64_t capacity)
{
    struct message *message = worker->message;
    bool sets = worker->operation == HOST_SET_OPTION;
    uint64_t wanted = sets ? __atomic_load_n(&message->record_size, __ATOMIC_RELAXED) : capacity;
    socklen_t size = wanted;

    if (wanted > RECORD_MAX || !socket_option_is_plain(level, name))
        return wanted > RECORD_MAX ? -EINVAL : -ENOPROTOOPT;

    long result = outcome(sets ? setsockopt(file, level, name, message->record, size)
                               : getsockopt(file, level, name, message->record, &size));

    message->record_size = size;
    return result;
}

static long describe_interface(const struct worker *worker, uint64_t command)
{
    if (command != SIOCGIFNAME && command != SIOCGIFINDEX && command != SIOCGIFFLAGS &&
        command != SIOCGIFADDR && command != SIOCGIFNETMASK && command != SIOCGIFMTU)
        return -EINVAL;
    if (!has_net(worker))
        return -EACCES;

    struct ifreq request;

    /* For root, the kernel would load a module of an unknown name. */
    memcpy(&request, worker->message->record, sizeof(request));
    request.ifr_name[sizeof(request.ifr_name) - 1] = '\0';

    struct if_nameindex *known = command == SIOCGIFNAME ? NULL : if_nameindex();
    bool is_known = command == SIOCGIFNAME;

    for (const struct if_nameindex *next = known; next && next->if_name; next++)
        is_known = is_known || strcmp(next->if_name, request.ifr_name) == 0;
    if (known)
        if_freenameindex(known);

    int file = is_known ? socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0) : -1;
    long result = !is_known ? -ENODEV : file < 0 ? -errno : outcome(ioctl(file, command, &request));

    if (file >= 0)
        close(file);
    memcpy(worker->message->record, &request, sizeof(request));
    return result;
}

/* Apart, so that sending and receiving do not pay for its stack frame. */
static __attribute__((noinline)) long manage(struct worker *worker, int file, int traits,
                                             const uint64_t *a)
{
    switch (worker->operation) {
    case HOST_SOCKET:
        return make_socket(worker, a[0], (int)a[1], (int)a[2], (int)a[3]);
    case HOST_BIND:
    case HOST_CONNECT:
        return use_address(worker, file, traits);
    case HOST_LISTEN:
        return has_net(worker) ? outcome(listen(file, (int)a[1])) : -EACCES;
    case HOST_ACCEPT:
        return accept_one(worker, file, traits, a[1]);
    case HOST_ADDRESS:
        return give_address(worker->message, file, a[1]);
    case HOST_SET_OPTION:
    case HOST_GET_OPTION:
        return use_option(worker, file, (int)a[1], (int)a[2], a[3]);
    case HOST_SHUTDOWN:
        return outcome(shutdown(file, (int)a[1]));
    case HOST_INTERFACE:
        return describe_interface(worker, a[1]);
    default:
        return -ENOSYS;
    }
}

long serve_socket(struct worker *worker, const uint64_t *a)
{
    int traits;
    int file = slot_use(worker, a[0], &traits);

    if (worker->operation == HOST_SEND)
        return send_data(worker, file, traits, a);
    return worker->operation == HOST_RECEIVE ? receive_data(worker, file, traits, a)
                                             : manage(worker, file, traits, a);
}
