/* SPDX-License-Identifier: BSD-2-Clause */
/* Ranges of physical addresses. */
#ifndef LIB_RANGE_H
#define LIB_RANGE_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/layout.h"

/* PMP addresses have 56 bits. */
#define PHYSICAL_LIMIT (UINT64_C(1) << 56)

struct range {
    uint64_t base;
    uint64_t size;
};

/* Whole pages, at least one, that PMP can name. The functions below assume it, or size 0. */
static inline bool range_is_valid(struct range range)
{
    return (range.base | range.size) % PAGE_SIZE == 0 && range.size > 0 &&
           range.base < PHYSICAL_LIMIT && range.size < PHYSICAL_LIMIT - range.base;
}

static inline uint64_t range_end(struct range range)
{
    return range.base + range.size;
}

static inline bool range_overlaps(struct range a, struct range b)
{
    return a.size > 0 && b.size > 0 && a.base < range_end(b) && b.base < range_end(a);
}

static inline bool range_overlaps_any(struct range range, const struct range *list, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        if (range_overlaps(range, list[i]))
            return true;
    return false;
}

static inline bool range_contains(struct range outer, struct range inner)
{
    return outer.base <= inner.base && range_end(inner) <= range_end(outer);
}

/* The least range that holds both. Only `other` may be empty. */
static inline struct range range_hull(struct range range, struct range other)
{
    if (other.size == 0)
        return range;

    uint64_t base = range.base < other.base ? range.base : other.base;
    uint64_t end = range_end(range) > range_end(other) ? range_end(range) : range_end(other);

    return (struct range){base, end - base};
}

static inline bool range_is_napot(struct range range)
{
    return ((range.size | range.base) & (range.size - 1)) == 0;
}

#endif
