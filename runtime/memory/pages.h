/* SPDX-License-Identifier: BSD-2-Clause */
/* Page tables. An entry is zero or holds a frame, which it need not make accessible. */
#ifndef RUNTIME_MEMORY_PAGES_H
#define RUNTIME_MEMORY_PAGES_H

#include "runtime/machine/sv39.h"
#include "runtime/memory/frames.h"

#define USER_END (1UL << 38)

/* A root with only the runtime's own half, or NULL. */
uint64_t *pages_new_root(void);

/* The entry for an address, with the tables on the way made as needed; NULL for want of memory. */
uint64_t *pages_reach(uint64_t *root, uint64_t address);
/* The first entry in use from *address, which is moved to it, up to `end`; or NULL. */
uint64_t *pages_next(const uint64_t *root, uint64_t *address, uint64_t end);
/* Frees the tables that served part of the first range and lie within the second, a hole. */
void pages_prune(uint64_t *root, uint64_t start, uint64_t end, uint64_t hole_start,
                 uint64_t hole_end);

static inline void *page_frame(uint64_t entry)
{
    return (void *)((entry >> 10 << 12) + machine.window);
}

static inline uint64_t page_entry(const void *frame, uint64_t bits)
{
    return ((uintptr_t)frame - machine.window) >> 2 | bits;
}

static inline size_t page_index(uint64_t address, unsigned level)
{
    return address >> (12 + 9 * level) & (TABLE_ENTRIES - 1);
}

/* The entry for an address, or NULL if no table holds it. */
static inline uint64_t *pages_find(const uint64_t *root, uint64_t address)
{
    uint64_t entry = root[page_index(address, 2)];

    entry = entry ? ((uint64_t *)page_frame(entry))[page_index(address, 1)] : 0;
    return entry ? (uint64_t *)page_frame(entry) + page_index(address, 0) : NULL;
}

#endif
