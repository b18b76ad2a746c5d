/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls that make, move and remove mappings. */
#include "runtime/calls/memory.h"

#include "runtime/files/descriptors.h"
#include "runtime/files/mapping.h"
#include "runtime/kinds/devices.h"
#include "runtime/systems/memory.h"

/* Hints, and promises that all of an enclave's memory keeps. */
#define IDLE_FLAGS (MAP_DENYWRITE | MAP_EXECUTABLE | MAP_NORESERVE | MAP_NONBLOCK | MAP_STACK)
#define SERVED_FLAGS                                                                               \
    (MAP_TYPE | MAP_FIXED | MAP_FIXED_NOREPLACE | MAP_ANONYMOUS | MAP_POPULATE | MAP_LOCKED |      \
     IDLE_FLAGS)
#define REFUSED_FLAGS (MAP_HUGETLB | MAP_GROWSDOWN)

/* In frames: see has_memory_for. */
#define PROMISE_MAX 512
#define RESERVE     24

/*
 * Frames are taken when they are touched, so a large mapping promises nothing. But a program that
 * takes its memory bit by bit should get ENOMEM near the end, and not be killed.
 */
static bool has_memory_for(uint64_t size, bool is_promise)
{
    if (own_space()->size + size > soft_limit(RLIMIT_AS))
        return false;
    if (!is_promise || frames_available() >= smaller(size / PAGE_SIZE, PROMISE_MAX) + RESERVE)
        return true;
    host_notice_once(NOTICE_NO_MEMORY);
    return false;
}

long memory_populate(uint64_t start, uint64_t end, unsigned access)
{
    for (; start < end; start += PAGE_SIZE) {
        enum fault fault = frames_available() > RESERVE ? space_touch(own_space(), start, access)
                                                        : FAULT_NO_MEMORY;

        if (fault != FAULT_NONE)
            return fault == FAULT_DENIED ? -EINVAL : fault == FAULT_NO_CONTENT ? -EFAULT : -ENOMEM;
    }
    return 0;
}

static long open_source(struct region *model, int descriptor, uint64_t size, uint64_t flags)
{
    bool is_shared = model->traits & REGION_SHARED;
    HELD_FILE(file, flags & MAP_ANONYMOUS ? NULL : descriptor_get(descriptor));

    if (!file && !(flags & MAP_ANONYMOUS))
        return -EBADF;
    /* So glibc's ld.so marks a library. It may have had the header in pieces. */
    if (file && (flags & MAP_DENYWRITE))
        file->is_library = true;
    if (file && !device_is_zero(file))
        return model->offset > INT64_MAX - PAGE_SIZE - size
                   ? -EOVERFLOW
                   : mapping_open(file, is_shared, &model->source);
    model->offset = 0;
    if (!is_shared)
        return 0;

    HELD_FILE(memory, memory_file("dev/zero"));

    if (!memory)
        return -ENOMEM;
    cache_resize(&file_node(memory)->cache, size);
    return mapping_open(memory, true, &model->source);
}

static long choose_place(uint64_t address, uint64_t size, uint64_t flags)
{
    if (!(flags & (MAP_FIXED | MAP_FIXED_NOREPLACE))) {
        address = space_find_room(own_space(), size, page_down(address));
        return address ? (long)address : -ENOMEM;
    }
    if (address % PAGE_SIZE || !end_of(address, size))
        return address % PAGE_SIZE ? -EINVAL : -ENOMEM;
    if (address < SPACE_START)
        return -EPERM;
    return (flags & MAP_FIXED_NOREPLACE) && !space_is_free(own_space(), address, address + size)
               ? -EEXIST
               : (long)address;
}

static long map(uint64_t address, uint64_t size, unsigned access, unsigned flags, int descriptor,
                uint64_t offset)
{
    unsigned type = flags & MAP_TYPE;
    struct region model = {.traits = access | (type == MAP_PRIVATE ? 0 : REGION_SHARED),
                           .offset = offset};

    if (size == 0 || offset % PAGE_SIZE || type == 0 || type > MAP_SHARED_VALIDATE ||
        (access & ~REGION_ACCESS) || (flags & REFUSED_FLAGS))
        return -EINVAL;
    if (flags & ~SERVED_FLAGS)
        return type == MAP_SHARED_VALIDATE ? -EOPNOTSUPP : -EINVAL;
    if (size > USER_END)
        return -ENOMEM;
    size = page_up(size);

    long result = open_source(&model, descriptor, size, flags);

    if (result == 0)
        result = mapping_permit(model.source, access);
    if (result == 0 &&
        !has_memory_for(size, !model.source && (access & PROT_WRITE) && !(flags & MAP_NORESERVE)))
        result = -ENOMEM;
    if (result == 0)
        result = choose_place(address, size, flags);
    if (result > 0 && space_map(own_space(), result, result + size, &model) < 0)
        result = -ENOMEM;
    source_release(model.source);
    if (result > 0 && ((flags & MAP_LOCKED) || own_space()->locks_new_regions) &&
        memory_lock(result, result + size, true, true) < 0) {
        space_unmap(own_space(), result, result + size);
        return -EAGAIN;
    }
    if (result > 0 && (flags & (MAP_POPULATE | MAP_LOCKED)) && size / PAGE_SIZE < frames_left() / 2)
        memory_populate(result, result + size, PROT_READ);
    return result;
}
SERVE(mmap, "xlxxdl", map(a[0], a[1], a[2], a[3], (int)a[4], a[5]));

static long unmap(uint64_t start, uint64_t size)
{
    return start % PAGE_SIZE || size == 0 || !end_of(start, size)
               ? -EINVAL
               : space_unmap(own_space(), start, end_of(start, size));
}
SERVE(munmap, "xl", unmap(a[0], a[1]));

static long protect(uint64_t start, uint64_t size, unsigned access)
{
    uint64_t end = end_of(start, size);

    if (start % PAGE_SIZE || (access & ~(REGION_ACCESS | PROT_GROWSDOWN)))
        return -EINVAL;
    if (size == 0 || !is_mapped(start, end))
        return size ? -ENOMEM : 0;
    if ((access & PROT_GROWSDOWN) && start < MAP_TOP)
        return -EINVAL;
    if (access & PROT_GROWSDOWN)
        start = region_start(region_at(own_space(), start));
    access &= REGION_ACCESS;
    REGION_EACH (region, own_space(), start, end)
        if (mapping_permit(region->source, access) < 0)
            return -EACCES;
    return space_change(own_space(), start, end, REGION_ACCESS, access);
}
SERVE(mprotect, "xlx", protect(a[0], a[1], a[2]));

static long move_break(uint64_t wanted)
{
    struct space *space = own_space();
    uint64_t old = page_up(space->heap_end);
    uint64_t end = page_up(wanted);

    if (wanted < space->heap_start || wanted > MAP_TOP ||
        wanted - space->heap_start > soft_limit(RLIMIT_DATA) ||
        (end > old &&
         (!space_is_free(space, old, end + PAGE_SIZE) || !has_memory_for(end - old, true) ||
          space_map(space, old, end, &(struct region){.traits = PROT_READ | PROT_WRITE}) < 0)) ||
        (end < old && space_unmap(space, end, old) < 0))
        return (long)space->heap_end;
    space->heap_end = wanted;
    return (long)wanted;
}
SERVE(brk, "x", move_break(a[0]));

static long move_mapping(const struct region *model, uint64_t start, uint64_t size, uint64_t to,
                         uint64_t new_size, bool keeps_old)
{
    struct space *space = own_space();
    long result = regions_split(space, start, start + size)
                      ? space_map(space, to, to + new_size, model)
                      : -ENOMEM;

    if (result == 0 &&
        (result = space_move_pages(space, start, start + smaller(size, new_size), to)) < 0)
        space_unmap(space, to, to + new_size);
    if (result == 0 && size > 0 && !keeps_old)
        space_unmap(space, start, start + size);
    return result < 0 ? result : (long)to;
}

static long remap(uint64_t start, uint64_t size, uint64_t new_size, uint64_t flags, uint64_t to)
{
    struct space *space = own_space();
    const struct region *region = region_at(space, start);
    bool must_move = flags & (MREMAP_FIXED | MREMAP_DONTUNMAP);

    if (start % PAGE_SIZE || new_size == 0 || new_size > USER_END || size > USER_END ||
        (flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP)) ||
        (must_move && !(flags & MREMAP_MAYMOVE)))
        return -EINVAL;
    size = page_up(size);
    new_size = page_up(new_size);
    if (region && !must_move && new_size <= size)
        return new_size < size && unmap(start + new_size, size - new_size) < 0 ? -ENOMEM
                                                                               : (long)start;
    if (!region || start + smaller(size, new_size) > region->end || !end_of(start, size))
        return -EFAULT;
    if ((size == 0 && !(region->traits & REGION_SHARED)) ||
        ((flags & MREMAP_DONTUNMAP) && size != new_size) ||
        ((flags & MREMAP_FIXED) && (choose_place(to, new_size, MAP_FIXED) < 0 ||
                                    (to < start + size && start < to + new_size))))
        return -EINVAL;
    if (new_size > size && !has_memory_for(new_size - size, !region->source))
        return -ENOMEM;

    struct region model = *region;

    model.offset += start - region_start(region);
    if (!must_move && space_is_free(space, start + size, start + new_size)) {
        model.offset += size;
        return space_map(space, start + size, start + new_size, &model) < 0 ? -ENOMEM : (long)start;
    }
    if (!(flags & MREMAP_MAYMOVE) ||
        (!(flags & MREMAP_FIXED) && !(to = space_find_room(space, new_size, 0))))
        return -ENOMEM;
    /* The move may replace the source's last region. */
    if (model.source)
        model.source->holders++;

    long result = move_mapping(&model, start, size, to, new_size, flags & MREMAP_DONTUNMAP);

    source_release(model.source);
    return result;
}
SERVE(mremap, "xllxx", remap(a[0], a[1], a[2], a[3], a[4]));
