/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/region.h"

#include "runtime/host/cpu.h"
#include "runtime/memory/cache.h"
#include "runtime/memory/heap.h"

struct region *region_at(const struct space *space, uint64_t address)
{
    struct region *region = space->recent;

    if (!region || address < region_start(region) || address >= region->end)
        region = CONTAINER(tree_at_most(&space->regions, address), struct region, branch);
    return region && address < region->end ? (region->space->recent = region) : NULL;
}

struct region *region_from(const struct space *space, uint64_t address)
{
    struct region *found = NULL;

    for (struct branch *branch = space->regions.root; branch;) {
        struct region *region = CONTAINER(branch, struct region, branch);

        branch = region->end > address ? (found = region)->branch.left : branch->right;
    }
    return found;
}

struct region *region_add(struct space *space, uint64_t start, uint64_t end,
                          const struct region *model)
{
    struct region *region =
        space->region_count < REGIONS_MAX ? heap_take_dirty(sizeof(*region)) : NULL;

    if (!region)
        return NULL;
    region->end = end;
    region->traits = model->traits;
    region->space = space;
    region->source = model->source;
    region->offset = model->offset;
    tree_insert(&space->regions, &region->branch, start);
    space->region_count++;
    space->size += end - start;
    if (region->source) {
        region->source->holders++;
        list_append(&region->source->cache->regions, &region->link);
    }
    return region;
}

void source_release(struct source *source)
{
    if (source && --source->holders == 0)
        source->destroy(source);
}

void region_remove(struct region *region)
{
    struct source *source = region->source;

    tree_remove(&region->space->regions, &region->branch);
    region->space->recent = NULL;
    region->space->region_count--;
    region->space->size -= region->end - region_start(region);
    if (source)
        list_remove(&source->cache->regions, &region->link);
    heap_give(region);
    source_release(source);
}

static bool split(struct space *space, uint64_t address)
{
    struct region *low = region_at(space, address);
    struct region *high;

    if (!low || region_start(low) == address)
        return true;
    high = region_add(space, address, low->end, low);
    if (!high)
        return false;
    high->offset += address - region_start(low);
    space->size -= low->end - address;
    low->end = address;
    return true;
}

bool regions_split(struct space *space, uint64_t start, uint64_t end)
{
    return split(space, start) && split(space, end);
}

static bool continues(const struct region *low, const struct region *high)
{
    return low->end == region_start(high) && low->traits == high->traits &&
           low->source == high->source &&
           (!low->source || low->offset + (low->end - region_start(low)) == high->offset);
}

void regions_join(struct space *space, uint64_t start, uint64_t end)
{
    struct region *low = region_from(space, start - 1);

    for (struct region *high; low && low->end <= end && (high = region_from(space, low->end));) {
        if (!continues(low, high)) {
            low = high;
            continue;
        }
        space->size += high->end - low->end;
        low->end = high->end;
        region_remove(high);
    }
}

uint64_t regions_reach(const struct space *space, uint64_t start, uint64_t end, unsigned traits)
{
    for (const struct region *region; start < end; start = region->end) {
        region = region_at(space, start);
        if (!region || (region->traits & traits) != traits)
            return start;
    }
    return end;
}

void region_drop_pages(struct space *space, uint64_t start, uint64_t end, bool only_cached)
{
    bool is_recalled = false;

    for (uint64_t *entry; (entry = pages_next(space->root, &start, end)); start += PAGE_SIZE) {
        if (only_cached && !(*entry & PTE_CACHED))
            continue;
        if (!is_recalled)
            cpus_recall(space->root);
        is_recalled = true;
        frame_release(page_frame(*entry));
        *entry = 0;
        space->resident--;
    }
}
