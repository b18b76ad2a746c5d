/* SPDX-License-Identifier: BSD-2-Clause */
/* The machines of QEMU that `dorami boot` knows. */
#ifndef CLI_BOOT_BOARD_H
#define CLI_BOOT_BOARD_H

#include <stdbool.h>
#include <stdint.h>

/* The major versions that the build provides. */
#define QEMU_DEFAULT 10
#define QEMU_NEWEST  11

struct board {
    const char *name;
    unsigned least_qemu;
    const char *default_cpu;   /* NULL: the board's own */
    const char *default_image; /* these two are built files */
    const char *default_tree;  /* NULL: QEMU makes one */
    unsigned default_harts;
    unsigned least_harts;
    unsigned most_harts;
    uint64_t ram_start;
    uint64_t fixed_memory; /* 0: any */
    uint64_t window;       /* where QEMU loads the image. The kernel follows */
    uint64_t kernel_room;  /* 0: all of RAM. A larger kernel moves to `spare_kernel` */
    uint64_t spare_kernel;
    const char *kernel_options; /* they name the console and the agent's channel */
    bool has_pci;
    bool has_power_switch;
    bool can_reset;
};

/* `machine` may have QEMU's properties after the name. Refuses one that is not known. */
const struct board *board_find(const char *machine);

/* The oldest QEMU that has both the board and the CPU, which may be NULL. */
unsigned board_least_qemu(const struct board *board, const char *cpu);

#endif
