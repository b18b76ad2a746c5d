/* SPDX-License-Identifier: BSD-2-Clause */
/* Pipes, sockets on the guest's loopback, and waiting for them. */
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/enclave/check.h"

static int bound_socket(int type, struct sockaddr_in *address)
{
    int file = socket(AF_INET, type, 0);
    socklen_t size = sizeof(*address);

    *address = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    CHECK(bind(file, (struct sockaddr *)address, size) == 0);
    CHECK(getsockname(file, (struct sockaddr *)address, &size) == 0 && address->sin_port != 0);
    return file;
}

CASE(tcp_connection)
{
    struct sockaddr_in address;
    struct sockaddr_storage peer;
    socklen_t size = sizeof(peer);
    int listener = bound_socket(SOCK_STREAM, &address);
    int client = socket(AF_INET, SOCK_STREAM, 0);
    int value = 1;
    char bytes[8];

    FAILS(connect(client, (struct sockaddr *)&address, sizeof(address)), ECONNREFUSED);
    CHECK(listen(listener, 1) == 0 &&
          connect(client, (struct sockaddr *)&address, sizeof(address)) == 0);

    int server = accept(listener, (struct sockaddr *)&peer, &size);

    CHECK(server >= 0 && size == sizeof(address) && peer.ss_family == AF_INET);
    CHECK(setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &value, sizeof(value)) == 0);
    CHECK(getsockopt(client, SOL_SOCKET, SO_TYPE, &value, &size) == 0 && size == 4 &&
          value == SOCK_STREAM);
    FAILS(recv(server, bytes, 1, MSG_DONTWAIT), EAGAIN);
    CHECK(send(client, "ping", 4, 0) == 4 && recv(server, bytes, 2, MSG_PEEK) == 2);
    CHECK(ioctl(server, FIONREAD, &value) == 0 && value == 4 && shutdown(client, SHUT_WR) == 0);
    CHECK(recv(server, bytes, 8, MSG_WAITALL) == 4 && memcmp(bytes, "ping", 4) == 0);
    FAILS(send(client, "x", 1, MSG_NOSIGNAL), EPIPE);
    CHECK(close(server) == 0 && close(client) == 0 && close(listener) == 0);
}

CASE(udp_messages)
{
    struct sockaddr_in address;
    struct sockaddr_in sender;
    int file = bound_socket(SOCK_DGRAM, &address);
    char bytes[4] = "abc";
    struct iovec parts[] = {{bytes, 1}, {bytes + 1, 2}};
    struct msghdr message = {
        .msg_name = &address, .msg_namelen = sizeof(address), .msg_iov = parts, .msg_iovlen = 2};

    CHECK(sendto(file, "longer", 6, 0, (struct sockaddr *)&address, sizeof(address)) == 6);
    CHECK(sendmsg(file, &message, 0) == 3);

    struct mmsghdr batch[] = {{message, 0}, {message, 0}};

    CHECK(sendmmsg(file, batch, 2, 0) == 2 && batch[1].msg_len == 3);
    message.msg_name = &sender;
    CHECK(recvmsg(file, &message, 0) == 3 && message.msg_flags == MSG_TRUNC &&
          strcmp(bytes, "lon") == 0);
    CHECK(sender.sin_port == address.sin_port && read(file, bytes, 4) == 3 &&
          strcmp(bytes, "abc") == 0);
    CHECK(close(file) == 0);
}

CASE(poll_and_select)
{
    int ends[2];
    struct timeval timeout = {0, 20000};
    fd_set readable;
    fd_set writable;

    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);

    struct pollfd files[] = {{ends[0], POLLIN, 0}, {-1, POLLIN, 0}, {900, POLLIN, 0}};

    CHECK(poll(files, 2, 10) == 0 && poll(files, 3, -1) == 1 && files[2].revents == POLLNVAL);
    FD_ZERO(&readable);
    FD_SET(ends[0], &readable);
    writable = readable;
    CHECK(select(ends[0] + 1, &readable, NULL, NULL, &timeout) == 0 &&
          !FD_ISSET(ends[0], &readable));
    CHECK(write(ends[1], "x", 1) == 1 && poll(files, 2, -1) == 1 && files[0].revents == POLLIN);
    FD_SET(ends[0], &readable);
    CHECK(select(FD_SETSIZE, &readable, &writable, NULL, NULL) == 2);
    timeout.tv_usec = 20000;
    CHECK(close(ends[1]) == 0 && select(FD_SETSIZE, NULL, NULL, &writable, &timeout) == 0);
    CHECK(close(ends[0]) == 0);
    FAILS(select(FD_SETSIZE, &readable, NULL, NULL, NULL), EBADF);
}

CASE(epoll_levels_edges_and_single_shots)
{
    int set = epoll_create1(0);
    int counter = eventfd(1, EFD_NONBLOCK);
    struct epoll_event event = {EPOLLIN, {.ptr = &event}};
    struct epoll_event got[2];

    CHECK(epoll_ctl(set, EPOLL_CTL_ADD, counter, &event) == 0);
    FAILS(epoll_ctl(set, EPOLL_CTL_ADD, counter, &event), EEXIST);
    CHECK(epoll_wait(set, got, 2, -1) == 1 && got[0].events == EPOLLIN &&
          got[0].data.ptr == &event);
    CHECK(epoll_wait(set, got, 2, 0) == 1);
    for (int i = 0; i < 2; i++) {
        event.events = EPOLLIN | (i ? EPOLLONESHOT : EPOLLET);
        CHECK(epoll_ctl(set, EPOLL_CTL_MOD, counter, &event) == 0);
        CHECK(epoll_wait(set, got, 2, 0) == 1);
        CHECK(epoll_wait(set, got, 2, 10) == 0);
    }
    CHECK(close(counter) == 0 && eventfd(1, 0) == counter);
    FAILS(epoll_ctl(set, EPOLL_CTL_DEL, counter, NULL), ENOENT);
    CHECK(close(counter) == 0 && close(set) == 0);
}

CASE(pipes_fill_and_break)
{
    static char bytes[MEBIBYTE];
    int ends[2];

    CHECK(pipe2(ends, O_NONBLOCK) == 0);

    long size = write(ends[1], bytes, sizeof(bytes));

    CHECK(size > 0 && size < MEBIBYTE && read(ends[0], bytes, sizeof(bytes)) == size);
    FAILS(lseek(ends[0], 0, SEEK_CUR), ESPIPE);
    CHECK(close(ends[0]) == 0 && signal(SIGPIPE, SIG_IGN) != SIG_ERR);
    FAILS(write(ends[1], bytes, 1), EPIPE);
    CHECK(close(ends[1]) == 0);
}
