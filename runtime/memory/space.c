/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/space.h"

#include "runtime/host/cpu.h"
#include "runtime/memory/heap.h"

struct space *space_new(void)
{
    struct space *space = heap_take(sizeof(*space));

    if (space)
        *space = (struct space){.root = pages_new_root(), .holders = 1, .search_top = MAP_TOP};
    if (space && space->root)
        return space;
    heap_give(space);
    return NULL;
}

/* The child gets a cache's pages by faults of its own, and shares the others until a write. */
static bool share_pages(struct space *child, const struct region *region)
{
    uint64_t address = region_start(region);

    for (uint64_t *entry; (entry = pages_next(region->space->root, &address, region->end));
         address += PAGE_SIZE) {
        if (*entry & PTE_CACHED)
            continue;

        uint64_t *copy = pages_reach(child->root, address);

        if (!copy || !frame_prepare_sharing(page_frame(*entry)))
            return false;
        *copy = *entry &= ~PTE_WRITE;
        frame_hold(page_frame(*entry));
        child->resident++;
    }
    return true;
}

struct space *space_fork(struct space *parent)
{
    struct space *child = space_new();

    if (!child)
        return NULL;

    uint64_t *root = child->root;

    *child = *parent;
    child->root = root;
    child->regions = (struct tree){0};
    child->size = child->resident = child->region_count = 0;
    child->recent = NULL;
    child->locks_new_regions = false;
    child->holders = 1;
    cpus_recall(parent->root);
    REGION_EACH (region, parent, 0, USER_END) {
        if (region->traits & REGION_NOT_FORKED)
            continue;
        if (!region_add(child, region_start(region), region->end, region) ||
            !(region->traits & (REGION_SHARED | REGION_WIPED_ON_FORK) ||
              share_pages(child, region))) {
            space_release(child);
            return NULL;
        }
    }
    return child;
}

void space_release(struct space *space)
{
    if (!space || --space->holders > 0)
        return;
    space_unmap(space, 0, USER_END);
    frame_release(space->root);
    heap_give(space);
}

bool space_is_free(const struct space *space, uint64_t start, uint64_t end)
{
    const struct region *next = region_from(space, start);

    return start >= SPACE_START && start <= end && end <= USER_END &&
           (!next || region_start(next) >= end);
}

static uint64_t search_down(const struct space *space, uint64_t top, uint64_t size)
{
    while (top >= SPACE_START + size) {
        const struct region *below =
            CONTAINER(tree_at_most(&space->regions, top - 1), struct region, branch);

        if (!below || below->end + size <= top)
            return top - size;
        top = region_start(below);
    }
    return 0;
}

uint64_t space_find_room(struct space *space, uint64_t size, uint64_t hint)
{
    if (size > USER_END)
        return 0;
    if (hint < MAP_TOP && hint + size <= MAP_TOP && space_is_free(space, hint, hint + size))
        return hint;

    uint64_t start = search_down(space, space->search_top, size);

    start = start ? start : search_down(space, MAP_TOP, size);
    if (start)
        space->search_top = start;
    return start;
}

long space_unmap(struct space *space, uint64_t start, uint64_t end)
{
    if (!regions_split(space, start, end))
        return -ENOMEM;
    cpus_recall(space->root);
    REGION_EACH (region, space, start, end) {
        uint64_t size = region->end - region_start(region);

        region_drop_pages(space, region_start(region), region->end, false);
        if (region->traits & REGION_SHARED)
            cache_write_back(region->source->cache, region->offset, region->offset + size);
        region_remove(region);
    }

    const struct region *below =
        CONTAINER(tree_at_most(&space->regions, start), struct region, branch);
    const struct region *above = region_from(space, end);
    uint64_t hole_end = above ? region_start(above) : USER_END;

    pages_prune(space->root, start, end, below ? below->end : 0, hole_end);
    space->search_top = larger(space->search_top, smaller(hole_end, MAP_TOP));
    return 0;
}

long space_map(struct space *space, uint64_t start, uint64_t end, const struct region *model)
{
    if ((!space_is_free(space, start, end) && space_unmap(space, start, end) < 0) ||
        !region_add(space, start, end, model))
        return -ENOMEM;
    regions_join(space, start, end);
    return 0;
}

static void protect_pages(struct space *space, uint64_t start, uint64_t end, unsigned traits)
{
    uint64_t kept = ~(uint64_t)PTE_FLAGS | PTE_CACHED | (traits & PROT_WRITE ? PTE_WRITE : 0);
    uint64_t *entry = pages_next(space->root, &start, end);

    if (entry)
        cpus_recall(space->root);
    if (entry && (traits & PROT_EXEC))
        cpus_mark_stale(STALE_CODE);
    for (; entry; start += PAGE_SIZE, entry = pages_next(space->root, &start, end))
        *entry = (*entry & kept) | space_entry_bits(traits);
}

long space_change(struct space *space, uint64_t start, uint64_t end, unsigned mask, unsigned traits)
{
    if (!regions_split(space, start, end))
        return -ENOMEM;
    REGION_EACH (region, space, start, end)
        region->traits = (region->traits & ~mask) | traits;
    if (mask & REGION_ACCESS)
        protect_pages(space, start, end, traits);
    regions_join(space, start, end);
    return 0;
}

long space_move_pages(struct space *space, uint64_t start, uint64_t end, uint64_t to)
{
    uint64_t distance = to - start;

    /* First all the tables, so that a failure moves nothing. */
    for (uint64_t next = start; pages_next(space->root, &next, end); next += PAGE_SIZE)
        if (!pages_reach(space->root, next + distance))
            return -ENOMEM;
    cpus_recall(space->root);
    for (uint64_t *entry; (entry = pages_next(space->root, &start, end)); start += PAGE_SIZE) {
        *pages_find(space->root, start + distance) = *entry;
        *entry = 0;
    }
    return 0;
}
