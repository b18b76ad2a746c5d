/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Plays a runtime that asks its host for what no honest one would. Each request comes first in an
 * honest form. test_distrust.py lays out the working folder.
 */
#include <fcntl.h>
#include <linux/rtnetlink.h>
#include <netinet/in.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "sdk/serve/host.h"
#include "tests/enclave/check.h"

enum {
    FOLDER = SLOT_BUNDLE + 1,
    OPENED,
    SOCKET,
    NETLINK,
    SPARE
};

#define ASK(...) ask((const uint64_t[6]){__VA_ARGS__})

static struct worker *worker;
static struct message *message;

static long ask(const uint64_t words[6])
{
    message->operation = words[0];
    memcpy(message->arguments, words + 1, sizeof(message->arguments));
    return serve(worker);
}

static void name(const char *first, const char *second)
{
    snprintf(message->names[0], NAME_SIZE, "%s", first);
    snprintf(message->names[1], NAME_SIZE, "%s", second);
}

static void misuse_names(void)
{
    const char *const ways_out[] = {"..", "../secret", "sub/../../secret", "/etc/passwd", "up/"};
    struct stat status;

    CHECK(ASK(HOST_GRANT, FOLDER, 0) == 0 && ASK(HOST_GRANT, SPARE, 1) == -ENOENT);
    name("file", "");
    CHECK(ASK(HOST_OPEN, FOLDER, OPENED, O_RDWR) == 0);
    CHECK(ASK(HOST_OPEN, FOLDER, OPENED, O_RDWR) == -EBADF &&
          ASK(HOST_OPEN, FOLDER, SLOTS, O_RDWR) == -EBADF);
    CHECK(ASK(HOST_CHMOD, FOLDER, 06755) == 0 && stat("granted/file", &status) == 0);
    CHECK((status.st_mode & 07777) == 0755);
    for (size_t i = 0; i < sizeof(ways_out) / sizeof(ways_out[0]); i++) {
        name(ways_out[i], "");
        CHECK(ASK(HOST_OPEN, FOLDER, SPARE) == -EACCES && ASK(HOST_STAT, FOLDER) == -EACCES);
        name("file", ways_out[i]);
        CHECK(ASK(HOST_RENAME, FOLDER, FOLDER) == -EACCES &&
              ASK(HOST_LINK, FOLDER, FOLDER) == -EACCES);
    }
    name("device", "");
    CHECK(ASK(HOST_MAKE, FOLDER, S_IFCHR | 0600) == -EPERM &&
          ASK(HOST_MAKE, FOLDER, S_IFIFO | 0600) == 0);
    memset(message->names, 'a', sizeof(message->names));
    CHECK(ASK(HOST_OPEN, FOLDER, SPARE) == -ENAMETOOLONG);
}

static void misuse_links(void)
{
    struct stat status;

    name("relative", "");
    CHECK(ASK(HOST_OPEN, FOLDER, SPARE) == -ELOOP && ASK(HOST_CHMOD, FOLDER, 0) < 0);
    CHECK(ASK(HOST_OPEN, FOLDER, SPARE, O_PATH) == 0);
    name("", "hard");
    CHECK(ASK(HOST_OPEN, SPARE, SPARE + 1) == -ELOOP && ASK(HOST_CHMOD, SPARE, 0) < 0);
    CHECK(ASK(HOST_LINK, SPARE, FOLDER) == 0 && ASK(HOST_CLOSE, SPARE) == 0);
    CHECK(stat("secret", &status) == 0 && status.st_nlink == 1 && (status.st_mode & 0777));
    /* A standard stream is the enclave's only as it was opened. */
    CHECK(ASK(HOST_OPEN, OPENED, SPARE + 1, O_RDWR) == 0 && ASK(HOST_CLOSE, SPARE + 1) == 0);
    CHECK(ASK(HOST_OPEN, 1, SPARE, O_RDWR) == -EACCES && ASK(HOST_LINK, 1, FOLDER) == -EACCES);
    CHECK(ASK(HOST_COPY, SPARE, 1, true) == 0 && ASK(HOST_READ, SPARE, 1, 0) == -EBADF);
    CHECK(ASK(HOST_CHMOD, SPARE, 0777) == -EPERM && ASK(HOST_CLOSE, SPARE) == 0);
}

static void misuse_files(void)
{
    size_t capacity = worker->host->capacity;
    uint64_t blocks = worker->host->common.block_count;

    CHECK(ASK(HOST_FETCH, blocks - 1) == 0 && ASK(HOST_FETCH, blocks) < 0);
    CHECK(ASK(HOST_WRITE, OPENED, capacity) == (long)capacity &&
          ASK(HOST_READ_PAGE, OPENED, BLOCK_SIZE) == BLOCK_SIZE);
    CHECK(ASK(HOST_WRITE, OPENED, capacity + 1) == -EINVAL &&
          ASK(HOST_READ, OPENED, capacity + 1) == -EINVAL);
    CHECK(ASK(HOST_READ_PAGE, OPENED, BLOCK_SIZE + 1) == -EINVAL);
    /* The host's own descriptors, the device among them, are in no slot. */
    for (uint64_t slot = OPENED + 1; slot <= 2 * SLOTS; slot++)
        CHECK(ASK(HOST_READ, slot, 1) == -EBADF);
    CHECK(ASK(HOST_IOCTL, OPENED, FIONREAD) == 0 && ASK(HOST_IOCTL, OPENED, FIOQSIZE) == -ENOTTY);
    CHECK(ASK(HOST_POLL, 0, 100) >= 0 && ASK(HOST_POLL, 0, POLL_MAX + 1) == -EINVAL);
    CHECK(ASK(1000) == -ENOSYS && ASK(HOST_KICK, UINT64_MAX << CPUS_MAX) == 0);
}

static void misuse_sockets(void)
{
    struct nlmsghdr *question = (void *)message->data;

    CHECK(ASK(HOST_SOCKET, SOCKET, AF_UNIX, SOCK_DGRAM) == -EACCES);
    CHECK(ASK(HOST_SOCKET, SOCKET, AF_INET, SOCK_RAW, IPPROTO_ICMP) == -EACCES);
    CHECK(ASK(HOST_SOCKET, SOCKET, AF_INET, SOCK_DGRAM) == 0);
    CHECK(ASK(HOST_GET_OPTION, SOCKET, SOL_SOCKET, SO_TYPE, 4) == 0);
    CHECK(ASK(HOST_GET_OPTION, SOCKET, SOL_SOCKET, SO_PEERCRED, 12) == -ENOPROTOOPT);
    CHECK(ASK(HOST_GET_OPTION, SOCKET, SOL_SOCKET, SO_TYPE, RECORD_MAX + 1) == -EINVAL);
    CHECK(ASK(HOST_RECEIVE, SOCKET, worker->host->capacity + 1) == -EINVAL);
    CHECK(ASK(HOST_RECEIVE, SOCKET, 1, 0, CONTROL_MAX + 1) == -EINVAL);
    message->record_size = 0;
    CHECK(ASK(HOST_SEND, SOCKET, 1) == -EDESTADDRREQ);
    memcpy(message->control, &(struct cmsghdr){CMSG_LEN(0), SOL_SOCKET, SCM_RIGHTS}, CMSG_LEN(0));
    CHECK(ASK(HOST_SEND, SOCKET, 1, 0, CMSG_LEN(0)) == -EINVAL);
    CHECK(ASK(HOST_SOCKET, NETLINK, AF_NETLINK, SOCK_RAW, NETLINK_ROUTE) == 0);
    *question = (struct nlmsghdr){
        .nlmsg_len = 20, .nlmsg_type = RTM_GETLINK, .nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP};
    CHECK(ASK(HOST_SEND, NETLINK, 20) == 20 && ASK(HOST_SEND, NETLINK, 40) == -EACCES);
    /* A message that would do nothing even if it passed. */
    question->nlmsg_type = NLMSG_NOOP;
    CHECK(ASK(HOST_SEND, NETLINK, 20) == -EACCES &&
          ASK(HOST_WRITE, NETLINK, 20, AT_POSITION) == -EINVAL);
}

/* The driver checks no question to netlink, and would take a stale word for another's file. */
static void check_what_is_lent(void)
{
    const _Atomic uint64_t *lent = worker->host->lent;
    uint64_t first = lent[SOCKET];

    CHECK(first && lent[OPENED] && !lent[NETLINK] && !lent[1]);
    CHECK(ASK(HOST_SOCKET, SOCKET, AF_INET, SOCK_DGRAM) == -EBADF && lent[SOCKET] == first);
    CHECK(ASK(HOST_CLOSE, SOCKET) == 0 && !lent[SOCKET]);
    CHECK(ASK(HOST_SOCKET, SOCKET, AF_INET, SOCK_DGRAM) == 0 && lent[SOCKET] != first &&
          (uint32_t)lent[SOCKET] == (uint32_t)first);
}

int main(int argc, char **argv)
{
    struct dorami_options options = DORAMI_OPTIONS;

    options.program = argv[argc - 1];
    options.directories = (const char *[]){"granted", NULL};
    options.flags = DORAMI_NET;

    struct dorami_enclave *enclave = dorami_create(&options, NULL);

    if (!enclave)
        return 1;
    worker = ((struct host *)enclave)->workers;
    message = worker->message;
    misuse_names();
    misuse_links();
    misuse_files();
    misuse_sockets();
    check_what_is_lent();
    dorami_destroy(enclave);
    return 0;
}
