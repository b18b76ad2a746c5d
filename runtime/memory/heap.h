/* SPDX-License-Identifier: BSD-2-Clause */
/* Memory for the runtime's own objects. A block of more than a page has a guard page each side. */
#ifndef RUNTIME_MEMORY_HEAP_H
#define RUNTIME_MEMORY_HEAP_H

#include "runtime/memory/frames.h"

bool heap_init(void);

/* Each gives NULL for want of memory. */
void *heap_take(size_t size);
void *heap_take_dirty(size_t size);
/* Takes NULL too. */
void heap_give(const void *block);

/* For SCOPED. */
static inline void heap_give_at(void *pointer)
{
    heap_give(*(void **)pointer);
}

#endif
