/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/kinds/stored.h"

#include <asm-generic/ioctls.h>

#include "runtime/files/folder.h"

/* Files may not take the last frames, without which the program could not even report it. */
#define RESERVE 16

static long read_stored(struct file *file, struct io *io)
{
    struct cache *cache = &file_node(file)->cache;
    size_t done = 0;

    while (io->left > 0 && (uint64_t)io->offset < cache->size) {
        uint64_t index = io->offset / PAGE_SIZE;
        size_t skew = io->offset % PAGE_SIZE;
        size_t part = smaller(smaller(io->left, PAGE_SIZE - skew), cache->size - io->offset);
        void *frame = NULL;
        long result = cache->operations || cache_peek(cache, index)
                          ? cache_get(cache, index, false, &frame)
                          : 0;

        if (result < 0)
            return io_result(done, result);

        size_t moved = frame ? io_give(io, (uint8_t *)frame + skew, part) : io_give_zeros(io, part);

        if (frame)
            frame_release(frame);
        done += moved;
        io->offset += (int64_t)moved;
        if (moved < part)
            return io_result(done, -EFAULT);
    }
    return (long)done;
}

static long take_page(struct cache *cache, uint64_t index, void **frame)
{
    if ((cache_peek(cache, index) || frames_available() > RESERVE) &&
        cache_get(cache, index, true, frame) == 0)
        return 0;
    host_notice_once(NOTICE_NO_MEMORY);
    return -ENOSPC;
}

static long write_stored(struct file *file, struct io *io)
{
    struct node *node = file_node(file);
    struct cache *cache = &node->cache;
    size_t done = 0;
    long result = 0;

    if (io->appends)
        io->offset = (int64_t)cache->size;
    if (io->left > (uint64_t)(INT64_MAX - io->offset))
        return -EFBIG;
    if ((node->seals & (F_SEAL_WRITE | F_SEAL_FUTURE_WRITE)) ||
        ((node->seals & F_SEAL_GROW) && io->offset + io->left > cache->size))
        return -EPERM;
    for (void *frame; io->left > 0 && result == 0;) {
        size_t skew = io->offset % PAGE_SIZE;
        size_t part = smaller(io->left, PAGE_SIZE - skew);

        result = take_page(cache, io->offset / PAGE_SIZE, &frame);
        if (result < 0)
            break;
        if ((uint64_t)io->offset > cache->size)
            cache_resize(cache, io->offset);

        size_t moved = io_take(io, (uint8_t *)frame + skew, part);

        frame_release(frame);
        done += moved;
        io->offset += (int64_t)moved;
        cache->size = larger(cache->size, io->offset);
        result = moved < part ? -EFAULT : 0;
    }
    if (done > 0)
        node_stamp(node, true);
    return io_result(done, result);
}

static long seek_stored(struct file *file, int64_t offset, int whence)
{
    const struct cache *cache = &file_node(file)->cache;
    uint64_t index = (uint64_t)offset / PAGE_SIZE;
    int64_t position;

    if (whence == SEEK_FROM_END)
        return __builtin_add_overflow(cache->size, offset, &position) || position < 0 ? -EINVAL
                                                                                      : position;
    if ((uint64_t)offset >= cache->size)
        return -ENXIO;
    if (file_node(file)->operations->is_measured)
        return whence == SEEK_TO_DATA ? offset : (long)cache->size;
    if (whence == SEEK_TO_DATA) {
        index = cache_next(cache, index);
        return index < page_up(cache->size) / PAGE_SIZE ? (long)larger(offset, index * PAGE_SIZE)
                                                        : -ENXIO;
    }
    while (cache_peek(cache, index))
        index++;
    return (long)smaller(larger(offset, index * PAGE_SIZE), cache->size);
}

static long resize_stored(struct file *file, int64_t size)
{
    struct node *node = file_node(file);

    if ((uint64_t)size != node->cache.size &&
        (node->seals & ((uint64_t)size < node->cache.size ? F_SEAL_SHRINK : F_SEAL_GROW)))
        return -EPERM;
    cache_resize(&node->cache, size);
    node_stamp(node, true);
    return 0;
}

static long allocate_stored(struct file *file, int mode, int64_t offset, int64_t size)
{
    struct cache *cache = &file_node(file)->cache;
    uint64_t end = offset + size;
    void *frame;

    if (mode == (ALLOCATE_KEEP_SIZE | ALLOCATE_PUNCH_HOLE)) {
        if (file_node(file)->seals & (F_SEAL_WRITE | F_SEAL_FUTURE_WRITE))
            return -EPERM;
        cache_erase(cache, offset, end);
        return 0;
    }
    if (mode & ~ALLOCATE_KEEP_SIZE)
        return -EOPNOTSUPP;
    if (size / PAGE_SIZE > cache->page_count + frames_available())
        return -ENOSPC;
    for (uint64_t index = offset / PAGE_SIZE; index * PAGE_SIZE < end; index++) {
        if (take_page(cache, index, &frame) < 0)
            return -ENOSPC;
        frame_release(frame);
    }
    return mode == 0 && end > cache->size ? file_resize(file, (int64_t)end) : 0;
}

static long control_stored(struct file *file, unsigned command, uint64_t argument)
{
    int left = (int)(file_node(file)->cache.size - file->position);

    return command == FIONREAD ? user_write(argument, &left, sizeof(left)) : -ENOTTY;
}

static long map_stored(struct file *file)
{
    (void)file;
    return 0;
}

static long sync_stored(struct file *file, enum sync_kind kind)
{
    (void)file, (void)kind;
    return 0;
}

const struct file_operations stored_operations = {
    .has_position = true,
    .read = read_stored,
    .write = write_stored,
    .seek = seek_stored,
    .control = control_stored,
    .map = map_stored,
    .resize = resize_stored,
    .allocate = allocate_stored,
    .sync = sync_stored,
};

long stored_open(struct file *file)
{
    file->operations = entry_is(file->entry, TYPE_FOLDER) ? &folder_operations : &stored_operations;
    return file->flags & O_TRUNC ? resize_stored(file, 0) : 0;
}
