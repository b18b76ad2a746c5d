/* SPDX-License-Identifier: BSD-2-Clause */
/* The pages of a file, or of shared memory. Nothing here sleeps or gives up the lock. */
#ifndef RUNTIME_MEMORY_CACHE_H
#define RUNTIME_MEMORY_CACHE_H

#include "runtime/memory/region.h"

struct cache;

/* For content that lives elsewhere, so that its pages can be dropped when memory is short. */
struct cache_operations {
    /* Each gives 0 or an errno. `fill` writes the whole frame. */
    long (*fill)(struct cache *cache, uint64_t index, void *frame);
    long (*store)(struct cache *cache, uint64_t index, const void *frame);
    /* If set, brings `size` up to date. */
    void (*measure)(struct cache *cache);
};

struct cache {
    const struct cache_operations *operations; /* NULL: these pages are the only copy */
    const uint8_t *resident;                   /* if set, all the content, in the launch image */
    uint64_t size;
    struct tree pages;
    size_t page_count;
    struct list regions;
    struct link link; /* among those that have operations and pages */
    long error;       /* of a store that no caller has been told of */
};

void caches_init(void);
/* Frames that are free or could be freed. */
size_t frames_available(void);

/* Gives a page's frame, which the caller must release: 0, or an errno. */
long cache_get(struct cache *cache, uint64_t index, bool for_writing, void **frame);
/* A page's frame if it is here, with no new holder. */
void *cache_peek(const struct cache *cache, uint64_t index);
/* The first page that is here, from an index on, or UINT64_MAX. */
uint64_t cache_next(const struct cache *cache, uint64_t index);

/* Ranges are in bytes. Stores the changed pages, and keeps a failure in `error`. */
void cache_write_back(struct cache *cache, uint64_t start, uint64_t end);
void caches_write_back(void);
/* Makes a range read as zeros, or as what `fill` gives. */
void cache_erase(struct cache *cache, uint64_t start, uint64_t end);
void cache_resize(struct cache *cache, uint64_t size);

#endif
