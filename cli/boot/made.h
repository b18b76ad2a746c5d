/* SPDX-License-Identifier: BSD-2-Clause */
/* Files made for a machine on which QEMU does less than on virt. Each function gives a path. */
#ifndef CLI_BOOT_MADE_H
#define CLI_BOOT_MADE_H

#include "cli/cli.h"

/* QEMU takes a kernel's address only from an ELF file. */
char *made_kernel_elf(struct blob kernel, uint64_t address);

/* A built tree with a fresh rng-seed, without which enclaves might get no random numbers. */
char *made_seeded_tree(const char *path);

#endif
