/* SPDX-License-Identifier: BSD-2-Clause */
/* Changing an address space. Addresses and sizes are whole pages, below USER_END. */
#ifndef RUNTIME_MEMORY_SPACE_H
#define RUNTIME_MEMORY_SPACE_H

#include "runtime/memory/cache.h"

#define SPACE_START 0x1000UL
/* The vDSO's three pages end the space. The stack lies below, with room to grow. */
#define VDSO_PAGE (USER_END - PAGE_SIZE)
#define STACK_TOP (USER_END - 16 * PAGE_SIZE)
#define STACK_MAX (4UL << 30)
#define MAP_TOP   (USER_END - STACK_MAX - (2UL << 20))

/* Each gives a space with one holder, or NULL. */
struct space *space_new(void);
struct space *space_fork(struct space *parent);
/* No processor may still use the table of a space that loses its last holder. */
void space_release(struct space *space);

/* The start of a hole of this size, at the hint if that is free; or 0. */
uint64_t space_find_room(struct space *space, uint64_t size, uint64_t hint);
bool space_is_free(const struct space *space, uint64_t start, uint64_t end);

/* Each gives 0 or an errno. Mapping replaces what was there, and takes no frame. */
long space_map(struct space *space, uint64_t start, uint64_t end, const struct region *model);
long space_unmap(struct space *space, uint64_t start, uint64_t end);
/* Sets the traits in `mask` to those given, in a range that has no hole. */
long space_change(struct space *space, uint64_t start, uint64_t end, unsigned mask,
                  unsigned traits);
/* Moves the pages of a range to one without any. */
long space_move_pages(struct space *space, uint64_t start, uint64_t end, uint64_t to);

/* The bits of an entry that allow these PROT_ bits, but for writing, which a fault must grant. */
static inline uint64_t space_entry_bits(unsigned traits)
{
    if (!(traits & REGION_ACCESS))
        return PTE_USER;
    return PTE_PRESENT | PTE_USER | PTE_READ | (traits & PROT_EXEC ? PTE_EXECUTE : 0);
}

#endif
