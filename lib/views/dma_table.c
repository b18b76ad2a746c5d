/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/views/dma_table.h"

#define PAGE_ENTRIES (PAGE_SIZE / sizeof(uint64_t))

/* Readable, writable, user (as every second-stage access is), accessed and dirty. */
#define LEAF 0xD6

struct builder {
    const struct range *holes;
    unsigned count;
    uint64_t *next_page;
};

static bool lies_in_a_hole(const struct builder *builder, struct range span)
{
    for (unsigned i = 0; i < builder->count; i++)
        if (range_contains(builder->holes[i], span))
            return true;
    return span.size == PAGE_SIZE;
}

/* NOLINTNEXTLINE(misc-no-recursion): three levels deep */
static void fill(struct builder *builder, uint64_t *table, uint64_t entries, struct range span)
{
    for (uint64_t i = 0; i < entries; i++, span.base += span.size) {
        uint64_t *next = builder->next_page;

        if (!range_overlaps_any(span, builder->holes, builder->count)) {
            table[i] = dma_table_link(span.base) | LEAF;
        } else if (lies_in_a_hole(builder, span)) {
            table[i] = 0;
        } else {
            builder->next_page += PAGE_ENTRIES;
            fill(builder, next, PAGE_ENTRIES, (struct range){span.base, span.size / PAGE_ENTRIES});
            table[i] = dma_table_link((uint64_t)next);
        }
    }
}

void dma_table_build(uint64_t *root, const struct range *holes, unsigned count)
{
    struct builder builder = {holes, count, root + DMA_ROOT_PAGES * PAGE_ENTRIES};

    fill(&builder, root, DMA_ROOT_PAGES * PAGE_ENTRIES, (struct range){0, 1UL << 30});
}
