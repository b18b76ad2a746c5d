/* SPDX-License-Identifier: BSD-2-Clause */
/* What is left of a range when holes are cut from it. */
#ifndef LOADER_PIECES_H
#define LOADER_PIECES_H

#include <stddef.h>

#include "lib/range.h"

/* Takes the lowest piece out of `rest`. False if there is none. */
static inline bool next_piece(struct range *piece, struct range *rest, const struct range *holes,
                              size_t count)
{
    uint64_t end = range_end(*rest);
    uint64_t from = rest->base;
    uint64_t to = end;

    /* One hole may end inside another. */
    while (range_overlaps_any((struct range){from, 1}, holes, count))
        for (size_t i = 0; i < count; i++)
            if (range_overlaps((struct range){from, 1}, holes[i]))
                from = range_end(holes[i]);
    for (size_t i = 0; i < count; i++)
        if (holes[i].size != 0 && holes[i].base > from && holes[i].base < to)
            to = holes[i].base;
    *piece = (struct range){from, to - from};
    *rest = (struct range){to, end - to};
    return from < end;
}

#endif
