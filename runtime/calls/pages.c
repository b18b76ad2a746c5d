/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls about the pages of mappings that stay as they are. */
#include "runtime/calls/memory.h"
#include "runtime/files/mapping.h"

#define IDLE_ADVICE                                                                                \
    (1UL << MADV_NORMAL | 1UL << MADV_RANDOM | 1UL << MADV_SEQUENTIAL | 1UL << MADV_WILLNEED |     \
     1UL << MADV_DONTDUMP | 1UL << MADV_DODUMP | 1UL << MADV_COLD | 1UL << MADV_PAGEOUT |          \
     1UL << MADV_HUGEPAGE | 1UL << MADV_NOHUGEPAGE)

/* Advice that depends on what a region shows. */
static long advise_region(const struct region *region, uint64_t start, uint64_t end, int advice)
{
    bool is_shared = region->traits & REGION_SHARED;

    if (advice == MADV_REMOVE) {
        struct file *file = is_shared ? mapping_file(region->source) : NULL;

        if (!file || !(region->source->allowed & PROT_WRITE))
            return region->source ? -EACCES : -EINVAL;
        return file->operations->allocate(file, ALLOCATE_KEEP_SIZE | ALLOCATE_PUNCH_HOLE,
                                          (int64_t)(region->offset + start - region_start(region)),
                                          (int64_t)(end - start));
    }
    if (advice != MADV_DONTNEED && region->source)
        return -EINVAL;
    if (advice != MADV_WIPEONFORK)
        region_drop_pages(own_space(), start, end, false);
    return 0;
}

static long advise(uint64_t start, uint64_t size, unsigned advice)
{
    uint64_t end = end_of(start, size);
    bool by_region = advice == MADV_DONTNEED || advice == MADV_FREE || advice == MADV_REMOVE ||
                     advice == MADV_WIPEONFORK;
    unsigned trait = advice == MADV_DONTFORK || advice == MADV_DOFORK         ? REGION_NOT_FORKED
                     : advice == MADV_WIPEONFORK || advice == MADV_KEEPONFORK ? REGION_WIPED_ON_FORK
                                                                              : 0;
    bool populates = advice == MADV_POPULATE_READ || advice == MADV_POPULATE_WRITE;
    long result = 0;

    if (start % PAGE_SIZE || start + size < start ||
        !(by_region || trait || populates || (advice < 64 && (IDLE_ADVICE >> advice & 1))))
        return -EINVAL;
    if (by_region)
        REGION_EACH (region, own_space(), start, end)
            if ((result = advise_region(region, larger(start, region_start(region)),
                                        smaller(end, region->end), (int)advice)) < 0)
                return result;
    if (size == 0 || !is_mapped(start, end))
        return size ? -ENOMEM : 0;
    if (trait)
        return space_change(own_space(), start, end, trait,
                            advice == MADV_DONTFORK || advice == MADV_WIPEONFORK ? trait : 0);
    return populates
               ? memory_populate(start, end, advice == MADV_POPULATE_READ ? PROT_READ : PROT_WRITE)
               : 0;
}
SERVE(madvise, "xld", advise(a[0], a[1], a[2]));

static long synchronise(uint64_t start, uint64_t size, unsigned flags)
{
    uint64_t end = end_of(start, size);
    long result = 0;

    if (start % PAGE_SIZE || (flags & ~(MS_ASYNC | MS_SYNC | MS_INVALIDATE)) ||
        ((flags & MS_ASYNC) && (flags & MS_SYNC)))
        return -EINVAL;
    if (size > 0 && !is_mapped(start, end))
        return -ENOMEM;
    /* Each region is found anew, since others may change them while the host works. */
    for (const struct region *region;
         result == 0 && start < end && (region = region_at(own_space(), start));) {
        HELD_FILE(file,
                  region->traits & REGION_SHARED ? file_hold(mapping_file(region->source)) : NULL);
        uint64_t first = region->offset + start - region_start(region);
        uint64_t last = first + smaller(end, region->end) - start;

        start = region->end;
        if (!file || (!file->handle && !file_node(file)->operations->sync))
            continue;
        cache_write_back(&file_node(file)->cache, first, last);
        if ((flags & MS_INVALIDATE) && !file_node(file)->cache.error)
            cache_erase(&file_node(file)->cache, first, last);
        if (flags & MS_SYNC)
            result = file->operations->sync(file, SYNC_DATA);
    }
    return result;
}
SERVE(msync, "xlx", synchronise(a[0], a[1], a[2]));

static long find_resident(uint64_t start, uint64_t size, uint64_t vector)
{
    uint64_t end = end_of(start, size);

    if (start % PAGE_SIZE || !is_mapped(start, end))
        return start % PAGE_SIZE ? -EINVAL : -ENOMEM;
    for (; start < end; start += PAGE_SIZE) {
        const uint64_t *entry = pages_find(own_space()->root, start);

        if (user_write(vector++, &(uint8_t){entry && *entry}, 1) < 0)
            return -EFAULT;
    }
    return 0;
}
SERVE(mincore, "xlx", find_resident(a[0], a[1], a[2]));

/* Nothing that is written is ever swapped out, so only the mappings of files need a lock. */
long memory_lock(uint64_t start, uint64_t end, bool locks, bool fetches)
{
    for (const struct region *region;
         (region = region_from(own_space(), start)) && larger(start, region_start(region)) < end;) {
        uint64_t first = larger(start, region_start(region));

        start = smaller(end, region->end);
        if (!region->source || !region->source->cache->operations)
            continue;
        if (space_change(own_space(), first, start, REGION_LOCKED, locks ? REGION_LOCKED : 0) < 0 ||
            (fetches && memory_populate(first, start, PROT_READ) == -ENOMEM)) {
            space_change(own_space(), first, start, REGION_LOCKED, 0);
            return -ENOMEM;
        }
    }
    return 0;
}

static long lock(uint64_t start, uint64_t size, bool locks, unsigned flags)
{
    uint64_t end = end_of(start, size);

    if ((flags & ~MLOCK_ONFAULT) || !is_mapped(page_down(start), end))
        return flags & ~MLOCK_ONFAULT ? -EINVAL : -ENOMEM;
    return memory_lock(page_down(start), end, locks, locks && !flags);
}
SERVE(mlock, "xl", lock(a[0], a[1], true, 0));
SERVE(mlock2, "xlx", lock(a[0], a[1], true, a[2]));
SERVE(munlock, "xl", lock(a[0], a[1], false, 0));

static long lock_all(unsigned flags)
{
    if (!(flags & (MCL_CURRENT | MCL_FUTURE)) || flags >= 2 * MCL_ONFAULT)
        return -EINVAL;
    own_space()->locks_new_regions = flags & MCL_FUTURE;
    return flags & MCL_CURRENT ? memory_lock(0, USER_END, true, !(flags & MCL_ONFAULT)) : 0;
}
SERVE(mlockall, "x", lock_all(a[0]));
SERVE(munlockall, "",
      (own_space()->locks_new_regions = false, memory_lock(0, USER_END, false, false)));

/* The other threads enter the runtime, and so fence, before this returns. */
static long fence_threads(bool code_too)
{
    if (code_too)
        cpus_mark_stale(STALE_CODE);
    cpus_recall(own_space()->root);
    return 0;
}
SERVE(riscv_flush_icache, "xxx", a[2] > 1 ? -EINVAL : fence_threads(true));

/* Of membarrier's commands, those for the threads of one process. */
#define BARRIERS          0x78
#define BARRIER_WITH_CODE 0x20

static long fence(unsigned command, unsigned flags)
{
    if (flags || (command & (command - 1)) || (command & ~BARRIERS))
        return -EINVAL;
    return command ? fence_threads(command == BARRIER_WITH_CODE) : BARRIERS;
}
SERVE(membarrier, "dx", fence(a[0], a[1]));
