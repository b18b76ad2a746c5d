/* SPDX-License-Identifier: BSD-2-Clause */
/* Each of these refuses a file that cannot be what its option says. */
#ifndef CLI_BOOT_CHECK_H
#define CLI_BOOT_CHECK_H

#include "cli/cli.h"
#include "lib/range.h"

/* QEMU loads an ELF where it was linked, and the previous stage jumps to its lowest address. */
void check_elf(const char *path, struct blob file, struct range room, const char *remedy);

void check_plain_firmware(const char *path, struct blob file, uint64_t window);

/* Gives the memory that it takes. */
uint64_t check_raw_kernel(const char *path, struct blob file, uint64_t room);

void check_tree(const char *path, struct blob file);

#endif
