/* SPDX-License-Identifier: BSD-2-Clause */
/* An address space, as a tree of regions over a page table. */
#ifndef RUNTIME_MEMORY_REGION_H
#define RUNTIME_MEMORY_REGION_H

#include "runtime/base/list.h"
#include "runtime/base/tree.h"
#include "runtime/memory/pages.h"

#define REGIONS_MAX 65530

/* Beside Linux's PROT_ bits. */
enum trait {
    REGION_ACCESS = PROT_READ | PROT_WRITE | PROT_EXEC,
    REGION_SHARED = 1 << 4,
    REGION_NOT_FORKED = 1 << 5,
    REGION_WIPED_ON_FORK = 1 << 6,
    REGION_LOCKED = 1 << 7,
};

/* What a mapping shows, if not private zeros. */
struct source {
    struct cache *cache;
    unsigned holders;
    unsigned allowed; /* PROT_ bits */
    void (*destroy)(struct source *source);
};

struct region {
    struct branch branch; /* its key is the start */
    uint64_t end;
    unsigned traits;
    struct space *space;
    struct source *source;
    uint64_t offset;
    struct link link; /* among the regions of the cache */
};

struct space {
    uint64_t *root;
    struct tree regions;
    unsigned region_count;
    unsigned holders;
    uint64_t size;
    struct region *recent; /* a guess for region_at */
    size_t resident;       /* pages that are mapped */
    uint64_t search_top;   /* where the search for room starts */
    uint64_t heap_start;
    uint64_t heap_end;
    /* Where ld.so lies, or a program that could be one. */
    uint64_t loader_start;
    uint64_t loader_end;
    uint64_t stack_start;
    uint64_t arguments_start;
    uint64_t environment_start;
    uint64_t environment_end;
    bool locks_new_regions;
    bool is_starved; /* a page that it touched could not be had */
};

#define REGION_EACH(region, space, from, to)                                                       \
    for (struct region *region = region_from(space, from), *region##_next;                         \
         region && region_start(region) < (to) &&                                                  \
         (region##_next = region_from(space, region->end), true);                                  \
         region = region##_next)

static inline uint64_t region_start(const struct region *region)
{
    return region->branch.key;
}

/* The region that holds an address, or NULL; and that or else the next one. */
struct region *region_at(const struct space *space, uint64_t address);
struct region *region_from(const struct space *space, uint64_t address);

/* Adds a region like the model, in a hole. NULL for want of memory or at the limit. */
struct region *region_add(struct space *space, uint64_t start, uint64_t end,
                          const struct region *model);
/* For a region without pages. */
void region_remove(struct region *region);
/* Makes sure that no region crosses either address. */
bool regions_split(struct space *space, uint64_t start, uint64_t end);
/* Joins the regions that meet in a range and differ in nothing. */
void regions_join(struct space *space, uint64_t start, uint64_t end);
/* How far regions with all these traits reach from `start` without a hole, up to `end`. */
uint64_t regions_reach(const struct space *space, uint64_t start, uint64_t end, unsigned traits);

/* Unmaps the pages of a range, or only those that are a cache's. */
void region_drop_pages(struct space *space, uint64_t start, uint64_t end, bool only_cached);
void source_release(struct source *source);

#endif
