/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Plays a runtime of release 1 that asks its host for what no honest one would. Each request comes
 * first in an honest form. The working folder holds "granted/file" and "secret".
 */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "sdk/release1/serve.h"
#include "tests/enclave/check.h"

#define SLOT 5

static struct old_host *enclave;

static long ask(enum operation operation, uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3)
{
    enclave->message->operation = operation;
    memcpy(enclave->message->arguments, (uint64_t[]){a0, a1, a2, a3},
           sizeof(enclave->message->arguments));
    return old_serve(enclave);
}

static void name(const char *relative)
{
    snprintf(enclave->message->paths[0], PATH_SIZE, "%.2000s/%s", enclave->grants.working_folder,
             relative);
}

static void misuse_paths(void)
{
    struct stat status;

    name("granted/file");
    CHECK(ask(HOST_OPEN, SLOT, O_RDWR, 0, 0) == 0);
    CHECK(ask(HOST_OPEN, SLOT, O_RDWR, 0, 0) == -EBADF &&
          ask(HOST_OPEN, SLOTS, O_RDWR, 0, 0) == -EBADF);
    CHECK(ask(HOST_CHMOD, SLOT, 0, 06755, 0) == 0 && stat("granted/file", &status) == 0);
    CHECK((status.st_mode & 07777) == 0755);
    name("granted/../secret");
    CHECK(ask(HOST_OPEN, SLOT + 1, O_RDONLY, 0, 0) == -EACCES);
    memset(enclave->message->paths, 'a', sizeof(enclave->message->paths));
    CHECK(ask(HOST_OPEN, SLOT + 1, O_RDONLY, 0, 0) == -EACCES &&
          ask(HOST_RENAME, 0, 0, 0, 0) == -EACCES);
}

static void misuse_files(void)
{
    CHECK(ask(HOST_WRITE, SLOT, enclave->capacity, 0, 0) == (long)enclave->capacity);
    CHECK(ask(HOST_WRITE, SLOT, enclave->capacity + 1, 0, 0) == -EINVAL);
    CHECK(ask(HOST_READ, SLOT, enclave->capacity + 1, 0, 0) == -EINVAL);
    /* The host's own descriptors, the device among them, are in no slot. */
    for (uint64_t slot = SLOT + 1; slot <= 2 * SLOTS; slot++)
        CHECK(ask(HOST_READ, slot, 1, 0, 0) == -EBADF);
    CHECK(ask(HOST_IOCTL, SLOT, FIONREAD, 0, 0) == 0 &&
          ask(HOST_IOCTL, SLOT, FIOQSIZE, 0, 0) == -ENOTTY);
    CHECK(ask(HOST_FCNTL, SLOT, F_GETFL, 0, 0) > 0 &&
          ask(HOST_FCNTL, SLOT, F_DUPFD, 0, 0) == -EINVAL);
    CHECK(ask(HOST_POLL, 0, 0, 0, 0) == 0 && ask(HOST_POLL, SLOTS + 1, 0, 0, 0) == -EINVAL);
    CHECK(ask(1000, 0, 0, 0, 0) == -ENOSYS && ask(HOST_SET_TIMER, 0, 0, 0, 0) == -ENOSYS);
}

static void misuse_sockets(void)
{
    CHECK(ask(HOST_SOCKET_PAIR, SLOT + 1, SLOT + 2, SOCK_DGRAM, 0) == 0);
    CHECK(ask(HOST_GET_OPTION, SLOT + 1, SOL_SOCKET, SO_TYPE, 4) == 0);
    CHECK(ask(HOST_GET_OPTION, SLOT + 1, SOL_SOCKET, SO_PEERCRED, 12) == -ENOPROTOOPT);
    CHECK(ask(HOST_GET_OPTION, SLOT + 1, SOL_SOCKET, SO_TYPE, RECORD_MAX + 1) == -EINVAL);
    CHECK(ask(HOST_RECEIVE, SLOT + 1, enclave->capacity + 1, 0, MSG_DONTWAIT) == -EINVAL);
}

int main(int argc, char **argv)
{
    struct dorami_options options = DORAMI_OPTIONS;

    options.runtime = argv[argc - 2];
    options.program = argv[argc - 1];
    options.directories = (const char *[]){"granted", NULL};
    enclave = (struct old_host *)dorami_create(&options, NULL);
    if (!enclave)
        return 1;
    misuse_paths();
    misuse_files();
    misuse_sockets();
    dorami_destroy(&enclave->common);
    return 0;
}
