/* SPDX-License-Identifier: BSD-2-Clause */
/* The program's page tables. Ranges are whole pages below USER_END; callers flush the TLB. */
#ifndef RUNTIME_MEMORY_PAGES_H
#define RUNTIME_MEMORY_PAGES_H

#include "runtime/machine.h"
#include "runtime/memory/sv39.h"

#define USER_END (1UL << 38)

/* What a page table entry points to. */
static inline void *page_frame(uint64_t entry)
{
    return (void *)((entry >> 10 << 12) + machine.window);
}

/* The entry of a page; 0 if it has no frame. */
static inline uint64_t page_lookup(uint64_t address)
{
    uint64_t entry = machine.root_table[address >> 30];

    if (entry)
        entry = ((uint64_t *)page_frame(entry))[(address >> 21) % TABLE_ENTRIES];
    if (entry)
        entry = ((uint64_t *)page_frame(entry))[(address >> 12) % TABLE_ENTRIES];
    return entry;
}

/* Takes over a frame. False if there is no memory for a table. */
bool page_place(uint64_t address, void *frame, unsigned protection);

/*
 * Makes a page usable, with a zeroed frame if it had none, and perhaps others below `limit`.
 * False if memory has run out.
 */
bool page_touch(uint64_t address, uint64_t limit, unsigned protection);

/* Whether `count` frames and the tables for `size` bytes can be had, with some left for the stack.
 */
bool pages_are_affordable(size_t count, uint64_t size);
size_t pages_missing(uint64_t start, uint64_t end);

/* These two cannot fail once the caller has checked that they are affordable. */
void pages_fill(uint64_t start, uint64_t end, unsigned protection);
void pages_move(uint64_t to, uint64_t start, uint64_t end);

void pages_protect(uint64_t start, uint64_t end, unsigned protection);
void pages_zero(uint64_t start, uint64_t end);
void pages_release(uint64_t start, uint64_t end);

#endif
