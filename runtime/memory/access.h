/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The runtime reaches a program's memory only through its page table, in software, so an address
 * of the program is never a pointer. None of this sleeps or gives up the lock.
 */
#ifndef RUNTIME_MEMORY_ACCESS_H
#define RUNTIME_MEMORY_ACCESS_H

#include "runtime/memory/fault.h"

/* The usual case, at little cost: the bytes lie in one page, which is there. Otherwise NULL. */
static inline void *space_peek(const struct space *space, uint64_t address, size_t size,
                               bool writes)
{
    const uint64_t *entry = address < USER_END && size <= PAGE_SIZE - address % PAGE_SIZE
                                ? pages_find(space->root, address)
                                : NULL;

    return entry && (*entry & (writes ? PTE_WRITE : PTE_READ))
               ? (uint8_t *)page_frame(*entry) + address % PAGE_SIZE
               : NULL;
}

/* A pointer that holds to the end of the page, until a frame is next taken; or NULL. */
static inline void *space_reach(struct space *space, uint64_t address, bool writes)
{
    void *place = space_peek(space, address, 1, writes);

    return place || space_touch(space, address, writes ? PROT_WRITE : PROT_READ) != FAULT_NONE
               ? place
               : space_peek(space, address, 1, writes);
}

/* Each gives how many bytes it could copy. */
size_t space_read(struct space *space, void *to, uint64_t from, size_t size);
size_t space_write(struct space *space, uint64_t to, const void *from, size_t size);
/* Gives the length, -EFAULT, or -ENAMETOOLONG with all of `to` filled. */
long space_read_string(struct space *space, char *to, uint64_t from, size_t capacity);

#endif
