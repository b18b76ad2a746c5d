/* SPDX-License-Identifier: BSD-2-Clause */
/* The one second-stage table (Sv39x4) that all devices share: identity, less some holes. */
#ifndef LIB_VIEWS_DMA_TABLE_H
#define LIB_VIEWS_DMA_TABLE_H

#include "lib/range.h"

#define DMA_ROOT_PAGES 4

/* Room for the table of this many holes: each end of one splits a leaf at two levels. */
#define DMA_TABLE_PAGES(holes) (DMA_ROOT_PAGES + 4 * (holes))

/* An entry that leads to a page, in this table or in an IOMMU's directory of devices. */
static inline uint64_t dma_table_link(uint64_t page)
{
    return page >> 2 | 1;
}

/* Builds it in DMA_TABLE_PAGES(count) pages from `root`, a multiple of 16 KiB. */
void dma_table_build(uint64_t *root, const struct range *holes, unsigned count);

#endif
