/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/fault.h"

#include "runtime/base/copy.h"
#include "runtime/host/cpu.h"

/* Neighbours that are in the cache already are mapped along with a page. */
#define AROUND (16 * PAGE_SIZE)

static uint64_t index_of(const struct region *region, uint64_t address)
{
    return (region->offset + address - region_start(region)) / PAGE_SIZE;
}

static void set_entry(const struct region *region, uint64_t *entry, void *frame, uint64_t bits)
{
    uint64_t old = *entry;

    /* A hart's instruction cache may hold what the frame held before. */
    if (region->traits & PROT_EXEC)
        cpus_mark_stale(STALE_CODE);
    if ((old && page_frame(old) != frame) || (region->traits & PROT_EXEC))
        cpus_recall(region->space->root);
    __atomic_store_n(entry, page_entry(frame, bits | space_entry_bits(region->traits)),
                     __ATOMIC_RELEASE);
    if (old)
        frame_release(page_frame(old));
    else
        region->space->resident++;
}

static void map_neighbours(const struct region *region, uint64_t address, uint64_t *entry)
{
    uint64_t start = larger(address & -AROUND, region_start(region));
    uint64_t end = smaller((address & -AROUND) + AROUND, region->end);

    for (entry -= (address - start) / PAGE_SIZE; start < end; start += PAGE_SIZE, entry++) {
        void *frame = *entry ? NULL : cache_peek(region->source->cache, index_of(region, start));

        if (frame) {
            frame_hold(frame);
            region->space->resident++;
            *entry = page_entry(frame, PTE_CACHED | space_entry_bits(region->traits));
        }
    }
}

/* Takes over a hold on the original. */
static enum fault map_copy(const struct region *region, uint64_t *entry, void *original)
{
    void *copy = frame_take_dirty();

    if (copy) {
        copy_bytes(copy, original, PAGE_SIZE);
        set_entry(region, entry, copy, PTE_WRITE);
    }
    frame_release(original);
    return copy ? FAULT_NONE : FAULT_NO_MEMORY;
}

static enum fault map_content(const struct region *region, uint64_t address, uint64_t *entry,
                              bool writes)
{
    struct cache *cache = region->source->cache;
    uint64_t index = index_of(region, address);
    bool is_shared = region->traits & REGION_SHARED;
    void *frame;

    if (index * PAGE_SIZE >= cache->size && cache->operations && cache->operations->measure)
        cache->operations->measure(cache);
    if (index * PAGE_SIZE >= cache->size)
        return FAULT_NO_CONTENT;

    long result = cache_get(cache, index, writes && is_shared, &frame);

    if (result < 0)
        return result == -ENOMEM ? FAULT_NO_MEMORY : FAULT_NO_CONTENT;
    if (writes && !is_shared)
        return map_copy(region, entry, frame);
    set_entry(region, entry, frame, PTE_CACHED | (writes ? PTE_WRITE : 0));
    if (!writes)
        map_neighbours(region, address, entry);
    return FAULT_NONE;
}

static enum fault fill(const struct region *region, uint64_t address, bool writes)
{
    uint64_t *entry = pages_reach(region->space->root, address);

    if (!entry)
        return FAULT_NO_MEMORY;
    /* Another processor was first, or this one kept a translation that it had found wanting. */
    if (*entry && (!writes || (*entry & PTE_WRITE))) {
        cpu->staleness |= STALE_PAGES;
        return FAULT_NONE;
    }
    if (region->source && (!*entry || (*entry & PTE_CACHED)))
        return map_content(region, address, entry, writes);
    if (!*entry) {
        void *frame = frame_take();

        if (frame)
            set_entry(region, entry, frame, region->traits & PROT_WRITE ? PTE_WRITE : 0);
        return frame ? FAULT_NONE : FAULT_NO_MEMORY;
    }
    if (frame_is_shared(page_frame(*entry))) {
        frame_hold(page_frame(*entry));
        return map_copy(region, entry, page_frame(*entry));
    }
    *entry |= PTE_WRITE;
    cpu->staleness |= STALE_PAGES;
    return FAULT_NONE;
}

enum fault space_touch(struct space *space, uint64_t address, unsigned access)
{
    const struct region *region = region_at(space, address);

    if (!region)
        return FAULT_UNMAPPED;
    /* As on Linux, whatever can be written or run can be read. */
    if (!(region->traits & (access == PROT_READ ? REGION_ACCESS : access)))
        return FAULT_DENIED;

    enum fault fault = fill(region, page_down(address), access == PROT_WRITE);

    space->is_starved |= fault == FAULT_NO_MEMORY;
    return fault;
}
