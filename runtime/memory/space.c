/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/space.h"

#include <linux/mman.h>

#include "runtime/files/transfer.h"
#include "runtime/memory/frames.h"

static uint64_t heap_start;
static uint64_t heap_end;

static bool needs_frames(unsigned traits)
{
    return (traits & PROTECTION) && !(traits & REGION_LAZY);
}

static bool is_range(uint64_t start, uint64_t size)
{
    return start % LAUNCH_PAGE == 0 && size <= USER_END && start <= USER_END - size;
}

static bool is_forbidden(unsigned traits)
{
    return (traits & PROT_WRITE) && (traits & (PROT_EXEC | REGION_SHARED));
}

static bool can_fill(uint64_t start, uint64_t end)
{
    size_t missing = pages_missing(start, end);

    return missing == 0 || pages_are_affordable(missing, end - start);
}

bool space_map(uint64_t start, uint64_t end, unsigned traits)
{
    if (!regions_have_room() || (needs_frames(traits) && !can_fill(start, end)))
        return false;
    pages_release(start, end);
    regions_set(start, end, traits);
    if (needs_frames(traits))
        pages_fill(start, end, traits);
    machine_flush_pages();
    return true;
}

bool space_touch(uint64_t address, unsigned access)
{
    const struct region *region = region_at(address);

    return region && (region->traits & PROTECTION) && ((region->traits | PROT_READ) & access) &&
           page_touch(address, region->end, region->traits);
}

static long unmap(uint64_t start, uint64_t size)
{
    if (size == 0 || !is_range(start, size))
        return -EINVAL;
    if (!regions_clear(start, start + page_up(size)))
        return -ENOMEM;
    pages_release(start, start + page_up(size));
    machine_flush_pages();
    return 0;
}

static long protect_region(uint64_t start, uint64_t end, unsigned traits)
{
    if (is_forbidden(traits))
        return -EACCES;
    if (!regions_have_room() || (needs_frames(traits) && !can_fill(start, end)))
        return -ENOMEM;
    regions_set(start, end, traits);
    pages_protect(start, end, traits);
    if (needs_frames(traits))
        pages_fill(start, end, traits);
    machine_flush_pages();
    if (traits & PROT_EXEC)
        machine_flush_code();
    return 0;
}

static long protect(uint64_t start, uint64_t size, uint64_t protection)
{
    if (start % LAUNCH_PAGE != 0 || protection & ~(uint64_t)(PROTECTION | PROT_GROWSDOWN))
        return -EINVAL;
    if (!is_range(start, size) || !regions_cover(start, start + size))
        return -ENOMEM;

    long result = 0;

    for (uint64_t end = start + page_up(size); start < end && result == 0;) {
        struct region region = *region_at(start);

        result = protect_region(start, smaller(region.end, end),
                                (region.traits & ~PROTECTION) | (protection & PROTECTION));
        start = region.end;
    }
    return result;
}

static long choose_place(uint64_t hint, uint64_t size, unsigned flags)
{
    bool usable = hint >= LAUNCH_PAGE && is_range(hint, size);

    if (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) {
        if (!usable)
            return hint % LAUNCH_PAGE ? -EINVAL : -ENOMEM;
        if ((flags & MAP_FIXED_NOREPLACE) && !regions_are_free(hint, hint + size))
            return -EEXIST;
        return (long)hint;
    }
    if (usable && regions_are_free(hint, hint + size))
        return (long)hint;

    uint64_t place = regions_find_gap(size, page_up(heap_end), MAPPINGS_TOP);

    return place ? (long)place : -ENOMEM;
}

static long map_copy(uint64_t start, uint64_t size, unsigned traits, struct file *file,
                     int64_t offset)
{
    struct transfer copy = transfer_single(HOST_READ, file, start, size);

    if (!space_map(start, start + size, PROT_READ | PROT_WRITE))
        return -ENOMEM;
    copy.offset = offset;

    long result = transfer_in(&copy);

    if (result >= 0)
        result = protect_region(start, start + size, traits);
    if (result == 0)
        return (long)start;
    unmap(start, size);
    if (result == -EBADF)
        return -EACCES;
    return result == -ESPIPE || result == -EISDIR ? -ENODEV : result;
}

static long map(uint64_t hint, uint64_t size, unsigned traits, unsigned flags, int descriptor,
                int64_t offset)
{
    struct file *file = flags & MAP_ANONYMOUS ? NULL : file_of(descriptor);

    if (size == 0 || offset < 0 || offset % LAUNCH_PAGE != 0 || !(flags & MAP_SHARED_VALIDATE))
        return -EINVAL;
    if (!file && !(flags & MAP_ANONYMOUS))
        return -EBADF;
    if (is_forbidden(traits))
        return -EACCES;
    if (size > USER_END)
        return -ENOMEM;
    size = page_up(size);

    long start = choose_place(hint, size, flags);

    if (start < 0)
        return start;
    if (file && !(file->builtin && file->builtin->kind == BUILTIN_ZERO)) {
        traits |= REGION_FILE | (flags & MAP_SHARED ? REGION_SHARED : 0);
        return is_forbidden(traits) ? -ENODEV : map_copy(start, size, traits, file, offset);
    }
    traits |= flags & MAP_NORESERVE ? REGION_LAZY : 0;
    return space_map(start, start + size, traits) ? start : -ENOMEM;
}

/* Frames change their address; nothing is copied. */
static long move(uint64_t to, uint64_t size, uint64_t from, uint64_t old_size, unsigned traits)
{
    uint64_t kept = smaller(size, old_size);
    size_t added = needs_frames(traits) ? (size - kept) / LAUNCH_PAGE : 0;

    if (!regions_have_room() || !pages_are_affordable(added, size))
        return -ENOMEM;
    pages_release(to, to + size);
    pages_move(to, from, from + kept);
    regions_set(to, to + size, traits);
    if (added)
        pages_fill(to + kept, to + size, traits);
    unmap(from, old_size);
    return (long)to;
}

static long remap(uint64_t start, uint64_t old_size, uint64_t size, unsigned flags, uint64_t to)
{
    const struct region *region = region_at(start);
    bool fixed = flags == (MREMAP_MAYMOVE | MREMAP_FIXED);

    if (old_size == 0 || size == 0 || !is_range(start, old_size) ||
        (flags > MREMAP_MAYMOVE && !fixed))
        return -EINVAL;
    if (!region || start + old_size > region->end)
        return -EFAULT;
    old_size = page_up(old_size);
    if (size > USER_END || (page_up(size) > old_size && (region->traits & REGION_FILE)))
        return -ENOMEM;
    size = page_up(size);
    if (fixed && to < start + old_size && start < to + size)
        return -EINVAL;
    if (!fixed && size <= old_size)
        return size == old_size || unmap(start + size, old_size - size) == 0 ? (long)start
                                                                             : -ENOMEM;
    if (!fixed && is_range(start, size) && regions_are_free(start + old_size, start + size))
        return space_map(start + old_size, start + size, region->traits) ? (long)start : -ENOMEM;

    long place = flags ? choose_place(fixed ? to : 0, size, fixed ? MAP_FIXED : 0) : -ENOMEM;

    return place < 0 ? place : move(place, size, start, old_size, region->traits);
}

static long advise(uint64_t start, uint64_t size, int advice)
{
    if (!is_range(start, size))
        return -EINVAL;
    if (!regions_cover(start, start + size))
        return -ENOMEM;
    for (uint64_t end = start + page_up(size); start < end && advice == MADV_DONTNEED;) {
        const struct region *region = region_at(start);

        if (region->traits & REGION_LAZY)
            pages_release(start, smaller(region->end, end));
        else if (!(region->traits & REGION_FILE))
            pages_zero(start, smaller(region->end, end));
        machine_flush_pages();
        start = region->end;
    }
    return 0;
}

void space_set_heap(uint64_t start)
{
    heap_start = start;
    heap_end = start;
}

static long move_break(uint64_t wanted)
{
    uint64_t now = page_up(heap_end);
    uint64_t next = page_up(wanted);
    bool moved = wanted >= heap_start && wanted <= MAPPINGS_TOP;

    if (moved && next > now)
        moved = regions_are_free(now, next) && space_map(now, next, PROT_READ | PROT_WRITE);
    else if (moved && next < now)
        moved = unmap(next, now - next) == 0;
    if (moved)
        heap_end = wanted;
    return (long)heap_end;
}

long space_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_brk:
        return move_break(a[0]);
    case __NR_mmap:
        return map(a[0], a[1], a[2] & PROTECTION, a[3], (int)a[4], (int64_t)a[5]);
    case __NR_munmap:
        return unmap(a[0], a[1]);
    case __NR_mremap:
        return remap(a[0], a[1], a[2], a[3], a[4]);
    case __NR_mprotect:
        return protect(a[0], a[1], a[2]);
    case __NR_madvise:
        return advise(a[0], a[1], (int)a[2]);
    case __NR_msync:
        return advise(a[0], a[1], MADV_NORMAL);
    /* An enclave's memory is never swapped. */
    case __NR_mlock:
    case __NR_mlock2:
    case __NR_munlock:
    case __NR_mlockall:
    case __NR_munlockall:
        return 0;
    case NR_RISCV_FLUSH_ICACHE:
        machine_flush_code();
        return 0;
    default:
        return NOT_SERVED;
    }
}
