/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The runtime reaches a program's memory only through its page table, in software, so an address
 * of the program is never a pointer. None of this sleeps or gives up the lock.
 */
#ifndef RUNTIME_MEMORY_ACCESS_H
#define RUNTIME_MEMORY_ACCESS_H

#include "runtime/memory/fault.h"

/* A pointer that holds to the end of the page, until a frame is next taken; or NULL. */
static inline void *space_reach(struct space *space, uint64_t address, bool writes)
{
    const uint64_t *entry = address < USER_END ? pages_find(space->root, address) : NULL;

    if (!entry || !(*entry & (writes ? PTE_WRITE : PTE_READ))) {
        if (space_touch(space, address, writes ? PROT_WRITE : PROT_READ) != FAULT_NONE)
            return NULL;
        entry = pages_find(space->root, address);
    }
    return (uint8_t *)page_frame(*entry) + address % PAGE_SIZE;
}

/* Each gives how many bytes it could copy. */
size_t space_read(struct space *space, void *to, uint64_t from, size_t size);
size_t space_write(struct space *space, uint64_t to, const void *from, size_t size);
/* Gives the length, -EFAULT, or -ENAMETOOLONG with all of `to` filled. */
long space_read_string(struct space *space, char *to, uint64_t from, size_t capacity);

#endif
