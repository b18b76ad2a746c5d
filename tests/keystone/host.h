/* SPDX-License-Identifier: BSD-2-Clause */
/* A host with the habits of Keystone's library: it maps a page at a time, and unmaps nothing. */
#ifndef TESTS_KEYSTONE_HOST_H
#define TESTS_KEYSTONE_HOST_H

#include <sys/types.h>

#include "tests/driver/tiny.h"
#include "tests/keystone/commands.h"

/* As Keystone's programs were compiled; on purpose, nothing here comes from the driver. */
#define TAKE_MEMORY 0x8050A400
#define DESTROY     0x4050A401
#define RUN         0x8018A404
#define RESUME      0x8018A405
#define FINALIZE    0x8050A406
#define TAKE_SHARED 0x8050A407

#define ENDED         100000
#define INTERRUPTED   100002
#define NOT_RESUMABLE 100010
#define EDGE_CALL     100011
#define NOT_FRESH     100016

struct layout {
    uint64_t handle, least_pages, shared_size, runtime, application, free, free_requested;
    uint64_t base, memory_size, shared_base;
};

struct turn {
    uint64_t handle, status, value;
};

struct host {
    int file;
    struct layout layout;
    volatile uint64_t *shared;
    bool has_run;
};

/* The image: the code in one page, then pages that are full of their own number. */
#define RUNTIME_PAGES     2
#define APPLICATION_PAGES 4
#define IMAGE_PAGES       (1 + RUNTIME_PAGES + APPLICATION_PAGES)

/* The driver makes 1 MiB of this. */
#define SMALL (MIB / 2 + PAGE)

struct host host_open(void);
/* These give 0 or an errno value. */
int host_error(struct host *host, unsigned long command);
int host_take_memory(struct host *host, uint64_t pages);
int host_take_shared(struct host *host, uint64_t size);
/* Gives NULL on failure. */
volatile uint64_t *host_map(const struct host *host, uint64_t offset, uint64_t size);

/* Takes both memories and writes the image. */
void host_fill(struct host *host, uint64_t memory_size, uint64_t shared_size);
/* Finalizes, and maps the shared buffer. */
void host_finish(struct host *host);
struct host host_create(uint64_t memory_size, uint64_t shared_size);

struct turn host_turn(const struct host *host, unsigned long command);
/* Resumes for as long as the enclave is interrupted. */
struct turn host_run(struct host *host, uint64_t command, uint64_t value);
/* Requires an edge call, and gives the command's value. */
uint64_t host_ask(struct host *host, uint64_t command, uint64_t value);

/* Gives a status of wait. */
int wait_for(pid_t child);
/* Whether reading there gives SIGBUS. */
bool is_revoked(const volatile uint64_t *address);

/* A program's main: runs the check that the argument names, which must leave the pool empty. */
struct check {
    const char *name;
    void (*run)(void);
};
/* clang-format off */
#define CHECK(name) {#name, name}
/* clang-format on */
int run_check(const struct check *checks, int argc, char **argv);

#endif
