/* SPDX-License-Identifier: BSD-2-Clause */
/* Which of the program's addresses are in use, and for what. */
#ifndef RUNTIME_MEMORY_REGIONS_H
#define RUNTIME_MEMORY_REGIONS_H

#include "runtime/linux.h"

/* A region's traits are its PROT_ bits and these. */
#define PROTECTION    (PROT_READ | PROT_WRITE | PROT_EXEC)
#define REGION_LAZY   0x10 /* frames come at the first touch, not when it is mapped */
#define REGION_FILE   0x20 /* began as a copy of a file */
#define REGION_SHARED 0x40 /* of a file, which writes would not reach */

struct region {
    uint64_t start;
    uint64_t end;
    unsigned traits;
};

void regions_init(void);

/* The region that holds an address, or NULL. Valid until the next change. */
const struct region *region_at(uint64_t address);
bool regions_are_free(uint64_t start, uint64_t end);
bool regions_cover(uint64_t start, uint64_t end);
/* The highest free place of `size` bytes between the limits, or 0. */
uint64_t regions_find_gap(uint64_t size, uint64_t lowest, uint64_t highest);

/* Whether the table can take all that one system call does to it. */
bool regions_have_room(void);
void regions_set(uint64_t start, uint64_t end, unsigned traits);
/* False, with no change, if it would split a region and the table is full. */
bool regions_clear(uint64_t start, uint64_t end);

#endif
