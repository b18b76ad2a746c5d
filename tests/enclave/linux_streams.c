/* SPDX-License-Identifier: BSD-2-Clause */
/* Pipes, Unix sockets, and waiting for several kinds of file at once. */
#include <fcntl.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/un.h>

#include "tests/enclave/children.h"

static char bytes[300000];

/* Two connected sockets of the guest's loopback. */
static void tcp_pair(int ends[2])
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int listener = socket(AF_INET, SOCK_STREAM, 0);

    ends[1] = socket(AF_INET, SOCK_STREAM, 0);
    CHECK(bind(listener, (void *)&address, sizeof(address)) == 0 && listen(listener, 1) == 0);
    CHECK(getsockname(listener, (void *)&address, &(socklen_t){sizeof(address)}) == 0);
    CHECK(sendto(ends[1], "x", 1, MSG_FASTOPEN, (void *)&address, sizeof(address)) == 1);
    ends[0] = accept(listener, NULL, NULL);
    CHECK(read(ends[0], bytes, 1) == 1 && close(listener) == 0);
}

#define EACH_KIND(ends)                                                                            \
    for (int kind = 0; kind < 3 && (kind == 0   ? pipe(ends)                                       \
                                    : kind == 1 ? socketpair(AF_UNIX, SOCK_STREAM, 0, ends)        \
                                                : (tcp_pair(ends), 0)) == 0;                       \
         kind++)

ISOLATED_CASE(a_bad_buffer_takes_nothing)
{
    char *page = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    int ends[2];

    EACH_KIND(ends)
    {
        CHECK(write(ends[1], "x", 1) == 1);
        FAILS(read(ends[0], page, 1), EFAULT);
        CHECK(read(ends[0], bytes, 2) == 1);
    }
}

ISOLATED_CASE(two_descriptors_are_two_watches)
{
    struct epoll_event events[4];
    int ends[2];

    EACH_KIND(ends)
    {
        int set = epoll_create1(0);
        int outer = epoll_create1(0);

        CHECK(epoll_ctl(set, EPOLL_CTL_ADD, ends[0], &(struct epoll_event){EPOLLIN, {.u32 = 1}}) ==
              0);
        CHECK(epoll_ctl(set, EPOLL_CTL_ADD, dup(ends[0]),
                        &(struct epoll_event){EPOLLIN, {.u32 = 2}}) == 0);
        CHECK(epoll_ctl(outer, EPOLL_CTL_ADD, set, &(struct epoll_event){EPOLLIN, {0}}) == 0);
        FAILS(epoll_ctl(set, EPOLL_CTL_ADD, outer, &(struct epoll_event){EPOLLIN, {0}}), ELOOP);

        pid_t writer = IN_CHILD(usleep(30000); CHECK(write(ends[1], "x", 1) == 1));

        /* Linux wakes the watches one by one, while the write lasts. */
        CHECK(epoll_wait(outer, events, 4, -1) == 1 && end_of(writer) == 0);
        CHECK(epoll_wait(set, events, 4, 0) == 2);
        CHECK(events[0].data.u32 + events[1].data.u32 == 3);
    }
}

ISOLATED_CASE(one_wait_serves_every_kind)
{
    struct pollfd files[3] = {0};
    int writers[3] = {0};
    int ends[2];

    EACH_KIND(ends)
    {
        files[kind] = (struct pollfd){ends[0], POLLIN, 0};
        writers[kind] = ends[1];
    }
    /* It keeps a processor from those that wait. */
    pid_t busy = IN_CHILD(for (;;) continue);

    for (int i = 0; i < 3; i++) {
        IN_CHILD(usleep(30000); CHECK(write(writers[i], "x", 1) == 1));
        CHECK(poll(files, 3, -1) == 1 && files[i].revents == POLLIN &&
              read(files[i].fd, bytes, 1) == 1);
        IN_CHILD(CHECK(write(writers[i], bytes, sizeof(bytes)) == sizeof(bytes)));
        for (long left = sizeof(bytes), size; left > 0; left -= size)
            CHECK((size = read(files[i].fd, bytes, left)) > 0);
    }
    CHECK(kill(busy, SIGKILL) == 0);
}

static void tick(int signal)
{
    static int count;

    if (++count == 300)
        _exit(signal);
}

ISOLATED_CASE(a_receive_with_a_timeout_is_never_restarted)
{
    int ends[2][2];

    tcp_pair(ends[0]);
    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends[1]) == 0);
    CHECK(sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick, .sa_flags = SA_RESTART},
                    NULL) == 0);
    for (int i = 0; i < 2; i++) {
        CHECK(setsockopt(*ends[i], SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){0, 300000},
                         sizeof(struct timeval)) == 0);
        FAILS(recv(*ends[i], bytes, 1, 0), EAGAIN);
        CHECK(setsockopt(*ends[i], SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){60, 0},
                         sizeof(struct timeval)) == 0);
        CHECK(setitimer(ITIMER_REAL, &(struct itimerval){{0, 50000}, {0, 50000}}, NULL) == 0);
        FAILS(recv(*ends[i], bytes, 1, 0), EINTR);
        CHECK(setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL) == 0);
    }
}

ISOLATED_CASE(an_interrupted_splice_loses_nothing)
{
    int from[2];
    int to[2];

    CHECK(pipe(from) == 0 && pipe(to) == 0 && write(from[1], "x", 1) == 1 &&
          write(to[1], bytes, 16 * PAGE) > 0);
    CHECK(sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, NULL) == 0);
    CHECK(setitimer(ITIMER_REAL, &(struct itimerval){{0, 50000}, {0, 50000}}, NULL) == 0);
    FAILS(splice(from[0], NULL, to[1], NULL, 1, 0), EINTR);
    CHECK(read(to[0], bytes, PAGE) == PAGE && splice(from[0], NULL, to[1], NULL, 1, 0) == 1);
}

ISOLATED_CASE(a_pipe_has_a_size)
{
    int ends[2];

    CHECK(pipe2(ends, O_NONBLOCK) == 0 && fcntl(ends[1], F_GETPIPE_SZ) == 16 * PAGE);
    CHECK(write(ends[1], bytes, 2 * PAGE) == 2 * PAGE);
    FAILS(fcntl(ends[1], F_SETPIPE_SZ, PAGE), EBUSY);
    CHECK(fcntl(ends[1], F_SETPIPE_SZ, 3 * PAGE) == 4 * PAGE &&
          write(ends[1], bytes, sizeof(bytes)) == 2 * PAGE);
}

IN_BOTH_FOLDERS(a_named_pipe_joins_two_processes)
{
    CHECK(mkfifo("fifo", 0600) == 0);
    FAILS(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
    IN_CHILD(usleep(30000); CHECK(write(open("fifo", O_WRONLY), "ab", 2) == 2));

    int file = open("fifo", O_RDONLY);

    CHECK(read(file, bytes, 3) == 2);
    CHECK(read(file, bytes, 3) == 0);
}

ISOLATED_CASE(a_large_datagram_stays_one)
{
    int ends[2];

    CHECK(socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0, ends) == 0);
    FAILS(send(ends[0], bytes, sizeof(bytes), 0), EMSGSIZE);
    CHECK(setsockopt(ends[0], SOL_SOCKET, SO_SNDBUF, &(int){MEBIBYTE}, sizeof(int)) == 0);
    CHECK(send(ends[0], bytes, sizeof(bytes), 0) == sizeof(bytes));
    CHECK(recv(ends[1], bytes, 1, MSG_PEEK | MSG_TRUNC) == sizeof(bytes) &&
          recv(ends[1], bytes, 1, 0) == 1);
    FAILS(recv(ends[1], bytes, 1, 0), EAGAIN);
}

IN_BOTH_FOLDERS(a_unix_socket_has_a_name_and_passes_descriptors)
{
    struct sockaddr_un name = {AF_UNIX, "case.socket"};
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {0};
    struct msghdr message = {.msg_iov = &(struct iovec){bytes, 1},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof(control)};
    int listener = socket(AF_UNIX, SOCK_STREAM, 0);
    int client = socket(AF_UNIX, SOCK_STREAM, 0);
    struct ucred peer;
    int ends[2];

    CHECK(bind(listener, (void *)&name, sizeof(name)) == 0 && pipe(ends) == 0);
    FAILS(bind(client, (void *)&name, sizeof(name)), EADDRINUSE);
    FAILS(connect(client, (void *)&name, sizeof(name)), ECONNREFUSED);
    CHECK(listen(listener, 1) == 0);
    *(struct cmsghdr *)control = (struct cmsghdr){
        .cmsg_len = CMSG_LEN(sizeof(int)), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(control + CMSG_LEN(0), &ends[1], sizeof(int));

    pid_t child = IN_CHILD(CHECK(connect(client, (void *)&name, sizeof(name)) == 0 &&
                                 sendmsg(client, &message, 0) == 1));
    int server = accept(listener, NULL, NULL);

    CHECK(close(ends[1]) == 0 && close(client) == 0 && recvmsg(server, &message, 0) == 1);
    memcpy(&ends[1], control + CMSG_LEN(0), sizeof(int));
    CHECK(write(ends[1], "y", 1) == 1 && read(ends[0], bytes, 1) == 1 &&
          read(server, bytes, 1) == 0);
    CHECK(getsockopt(server, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof(peer)}) == 0 &&
          peer.pid == child);
    FAILS(send(server, "z", 1, MSG_NOSIGNAL), EPIPE);
}

CASE(the_interfaces_can_be_listed)
{
    struct ifaddrs *list = NULL;

    CHECK(getifaddrs(&list) == 0 && list && strcmp(list->ifa_name, "lo") == 0 &&
          if_nametoindex("lo") == 1);
    freeifaddrs(list);
}
