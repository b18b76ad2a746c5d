/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/keystone/host.h"

#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define HANG_SECONDS 120

extern const char enclave_code[], enclave_code_end[];

struct host host_open(void)
{
    struct host host = {.file = open("/dev/keystone_enclave", O_RDWR)};

    REQUIRE(host.file >= 0);
    /* Keystone's library leaves the fields that it does not need as it finds them. */
    memset(&host.layout, 0xA5, sizeof(host.layout));
    return host;
}

int host_error(struct host *host, unsigned long command)
{
    return ioctl(host->file, command, &host->layout) == 0 ? 0 : errno;
}

int host_take_memory(struct host *host, uint64_t pages)
{
    host->layout.least_pages = pages;
    return host_error(host, TAKE_MEMORY);
}

int host_take_shared(struct host *host, uint64_t size)
{
    host->layout.shared_size = size;
    return host_error(host, TAKE_SHARED);
}

volatile uint64_t *host_map(const struct host *host, uint64_t offset, uint64_t size)
{
    void *mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, host->file, (off_t)offset);

    return mapping == MAP_FAILED ? NULL : mapping;
}

void host_fill(struct host *host, uint64_t memory_size, uint64_t shared_size)
{
    struct layout *layout = &host->layout;

    REQUIRE(host_take_memory(host, memory_size / PAGE) == 0);
    REQUIRE(host_take_shared(host, shared_size) == 0);
    for (int i = 0; i < IMAGE_PAGES; i++) {
        void *page = (void *)host_map(host, i * PAGE, PAGE);

        REQUIRE(page);
        if (i == 0)
            memcpy(page, enclave_code, (uintptr_t)enclave_code_end - (uintptr_t)enclave_code);
        else
            memset(page, i, PAGE);
    }
    layout->runtime = layout->base + PAGE;
    layout->application = layout->runtime + RUNTIME_PAGES * PAGE;
    layout->free = layout->application + APPLICATION_PAGES * PAGE;
    host->has_run = false;
}

void host_finish(struct host *host)
{
    REQUIRE(host_error(host, FINALIZE) == 0);
    host->shared = host_map(host, 0, host->layout.shared_size);
    REQUIRE(host->shared);
}

struct host host_create(uint64_t memory_size, uint64_t shared_size)
{
    struct host host = host_open();

    host_fill(&host, memory_size, shared_size);
    host_finish(&host);
    return host;
}

struct turn host_turn(const struct host *host, unsigned long command)
{
    struct turn turn = {.handle = host->layout.handle};

    REQUIRE(ioctl(host->file, command, &turn) == 0);
    return turn;
}

struct turn host_run(struct host *host, uint64_t command, uint64_t value)
{
    struct turn turn;

    host->shared[AT_COMMAND] = command;
    host->shared[AT_VALUE] = value;
    do {
        turn = host_turn(host, host->has_run ? RESUME : RUN);
        host->has_run = true;
    } while (turn.status == INTERRUPTED);
    return turn;
}

uint64_t host_ask(struct host *host, uint64_t command, uint64_t value)
{
    REQUIRE(host_run(host, command, value).status == EDGE_CALL);
    return host->shared[AT_VALUE];
}

int wait_for(pid_t child)
{
    int status;

    REQUIRE(waitpid(child, &status, 0) == child);
    return status;
}

static _Thread_local sigjmp_buf before_access;

static void leave_access(int number)
{
    siglongjmp(before_access, number);
}

bool is_revoked(const volatile uint64_t *address)
{
    signal(SIGBUS, leave_access);
    if (sigsetjmp(before_access, true))
        return true;
    (void)*address;
    return false;
}

int run_check(const struct check *checks, int argc, char **argv)
{
    REQUIRE(argc == 2);
    for (; checks->name; checks++) {
        if (strcmp(argv[1], checks->name) != 0)
            continue;

        /* In a child, since its mappings keep an enclave for as long as it lives. */
        pid_t child = fork();

        if (child == 0) {
            alarm(HANG_SECONDS);
            checks->run();
            exit(EXIT_SUCCESS);
        }
        REQUIRE(wait_for(child) == 0);
        REQUIRE(pool_is_empty());
        return EXIT_SUCCESS;
    }
    return EXIT_FAILURE;
}
