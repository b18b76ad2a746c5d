/* SPDX-License-Identifier: BSD-2-Clause */
/* What the calls on memory share. */
#ifndef RUNTIME_CALLS_MEMORY_H
#define RUNTIME_CALLS_MEMORY_H

#include "runtime/calls/table.h"

static inline struct space *own_space(void)
{
    return current->process->space;
}

/* The end of a range that starts on a page, or 0 if it leaves the space. */
static inline uint64_t end_of(uint64_t start, uint64_t size)
{
    return start < USER_END && size <= USER_END - start ? page_up(start + size) : 0;
}

static inline bool is_mapped(uint64_t start, uint64_t end)
{
    return end && regions_reach(own_space(), start, end, 0) == end;
}

/* Touches each page with one PROT_ bit. Gives 0 or an errno of madvise. */
long memory_populate(uint64_t start, uint64_t end, unsigned access);
/* Keeps the pages of files in a range from being dropped, or lets them be. 0 or -ENOMEM. */
long memory_lock(uint64_t start, uint64_t end, bool locks, bool fetches);

#endif
