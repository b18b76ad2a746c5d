/* SPDX-License-Identifier: BSD-2-Clause */
/* What the user asks of `dorami boot`. */
#ifndef CLI_BOOT_REQUEST_H
#define CLI_BOOT_REQUEST_H

#include "cli/boot/board.h"
#include "cli/cli.h"

#define MIB ((uint64_t)1 << 20)

/* What Linux and the guest's own files need, besides the pool. */
#define LINUX_MEMORY_MIN (128 * MIB)

/* As timeout(1) has them. */
enum {
    EXIT_TIMED_OUT = 124,
    EXIT_MACHINE_FAILED = 125
};

struct list {
    const char **items;
    size_t count;
};

struct request {
    const struct board *board;
    const char *machine; /* the board's name and QEMU's properties for it */
    const char *cpu;
    unsigned qemu; /* its major version */
    unsigned harts;
    unsigned sockets;
    uint64_t memory;
    uint64_t pool; /* 0: as the image has it; or IMAGE_NO_POOL */
    bool icount;
    struct list devices;

    const char *image;
    const char *kernel;
    const char *tree;
    const char *device_key;
    const char *append;
    bool keystone;
    struct list added;

    /* Without the guest's files there is no agent and no command, only the console. */
    bool with_agent;
    struct list command; /* empty: a shell */
    const char *after_reboot;
    struct list fetched;

    struct list forwards;
    bool show_console;
    bool gdb;
    unsigned gdb_port;
    unsigned timeout;
};

void list_add(struct list *list, const char *item);

/* Refuses options that are out of range or do not go together. */
struct request request_parse(int argc, char **argv);

#endif
