/* SPDX-License-Identifier: BSD-2-Clause */
/* An open file of the vault. Each write goes straight to it, but for a last part of a page. */
#include "runtime/kinds/stored.h"
#include "runtime/systems/vault_parts.h"

static void stamp(struct node *node)
{
    node_stamp(node, true);
    vaulted(node)->has_new_status = true;
}

/* Neither reads the old page nor fills the cache. */
static long write_whole_page(struct node *node, struct io *io)
{
    static uint64_t page[PAGE_SIZE / sizeof(uint64_t)];
    size_t moved = io_take(io, page, PAGE_SIZE);

    if (moved < PAGE_SIZE)
        return -EFAULT;

    long result = vaulted_outcome(
        vault_write_page(the_vault, node->status.number, io->offset / PAGE_SIZE, page, PAGE_SIZE));

    /* A fault in taking the bytes may have brought the old page in. */
    void *frame = cache_peek(&node->cache, io->offset / PAGE_SIZE);

    if (result == 0 && frame)
        memcpy(frame, page, PAGE_SIZE);
    return result < 0 ? result : (long)PAGE_SIZE;
}

/* Gives a page to change, once it is likely that the vault will have room for it. */
static long take_page(struct node *node, uint64_t index, void **frame)
{
    struct vaulted_node *own = vaulted(node);
    long result = 0;

    if (!own->has_pending_page || own->pending_page != index) {
        result = vaulted_save_pending(node);
        if (result == 0)
            result = vaulted_outcome(vault_make_room(the_vault));
    }
    if (result == 0)
        result = cache_get(&node->cache, index, true, frame);
    if (result == 0) {
        own->pending_page = index;
        own->has_pending_page = true;
    }
    return result;
}

static long write_some(struct node *node, struct io *io)
{
    struct cache *cache = &node->cache;
    uint64_t index = io->offset / PAGE_SIZE;
    size_t skew = io->offset % PAGE_SIZE;
    size_t part = smaller(io->left, PAGE_SIZE - skew);
    void *frame = NULL;
    long result = part == PAGE_SIZE ? vaulted_save_pending(node) : take_page(node, index, &frame);

    if (result == 0 && !frame)
        result = write_whole_page(node, io);
    if (result < 0)
        return result;
    if ((uint64_t)io->offset > cache->size)
        cache_resize(cache, io->offset);
    if (frame) {
        result = (long)io_take(io, (uint8_t *)frame + skew, part);
        frame_release(frame);
    }
    io->offset += result;
    cache->size = larger(cache->size, io->offset);
    return result > 0 ? result : -EFAULT;
}

static long write_vaulted(struct file *file, struct io *io)
{
    struct node *node = file_node(file);
    size_t done = 0;
    long result = 0;

    if (io->appends)
        io->offset = (int64_t)node->cache.size;
    if (io->left > (uint64_t)(INT64_MAX - io->offset))
        return -EFBIG;
    while (io->left > 0 && (result = write_some(node, io)) > 0)
        done += result;
    if (done > 0)
        stamp(node);
    if (done > 0 && (file->flags & O_DSYNC)) {
        long error = vaulted_sync(node);

        if (error < 0)
            return error;
    }
    return io_result(done, result < 0 ? result : 0);
}

static long seek_vaulted(struct file *file, int64_t offset, int whence)
{
    struct node *node = file_node(file);
    uint64_t size = node->cache.size;

    if (whence == SEEK_FROM_END || (uint64_t)offset >= size)
        return stored_operations.seek(file, offset, whence);

    long result = vaulted_save(node);

    for (uint64_t index = offset / PAGE_SIZE; result == 0; index++) {
        uint64_t next = index;

        result = vaulted_outcome(vault_next_page(the_vault, node->status.number, &next));
        if (whence == SEEK_TO_DATA && result == 0)
            return (long)larger(offset, next * PAGE_SIZE);
        if (whence == SEEK_TO_HOLE && (result == -ENOENT || next > index))
            return (long)smaller(larger(offset, index * PAGE_SIZE), size);
    }
    return result == -ENOENT ? -ENXIO : result;
}

static long resize_vaulted(struct file *file, int64_t size)
{
    struct node *node = file_node(file);
    long result = vaulted_outcome(vault_resize(the_vault, node->status.number, size));

    if (result == 0) {
        cache_resize(&node->cache, size);
        stamp(node);
    }
    return result;
}

static long zero_part(struct node *node, uint64_t start, uint64_t end)
{
    void *frame;

    if (start >= smaller(end, node->cache.size))
        return 0;

    long result = take_page(node, start / PAGE_SIZE, &frame);

    if (result != 0)
        return result;
    memset((uint8_t *)frame + start % PAGE_SIZE, 0, end - start);
    frame_release(frame);
    return 0;
}

static long punch(struct node *node, uint64_t start, uint64_t end)
{
    uint64_t first = smaller(page_up(start), end);
    uint64_t last = larger(page_down(end), first);

    /* The file's size may still depend on a page that is about to be dropped. */
    long result = vaulted_save(node);

    if (result < 0)
        return result;
    cache_erase(&node->cache, first, last);
    stamp(node);
    result = vaulted_outcome(
        vault_punch(the_vault, node->status.number, first / PAGE_SIZE, last / PAGE_SIZE));
    if (result == 0)
        result = zero_part(node, start, first);
    return result < 0 ? result : zero_part(node, last, end);
}

/* Each write takes a new block, so none can be set aside for a file. */
static long allocate_vaulted(struct file *file, int mode, int64_t offset, int64_t size)
{
    uint64_t end = offset + size;

    if (mode == (ALLOCATE_KEEP_SIZE | ALLOCATE_PUNCH_HOLE))
        return punch(file_node(file), offset, end);
    if (mode & ~ALLOCATE_KEEP_SIZE)
        return -EOPNOTSUPP;
    return mode == 0 && end > file_node(file)->cache.size ? resize_vaulted(file, (int64_t)end) : 0;
}

static long sync_vaulted(struct file *file, enum sync_kind kind)
{
    (void)kind;
    return vaulted_sync(file_node(file));
}

static void close_vaulted(struct file *file)
{
    struct node *node = file_node(file);

    vaulted(node)->open_count--;
    vaulted_delete_if_unused(node);
    vaulted_save_pending(node);
    vaulted_save_status(node);
    vaulted_let_go(node);
}

long vaulted_open_regular(struct file *file)
{
    static struct file_operations operations;

    if (vaulted(file_node(file))->is_deleted)
        return -ENOENT;
    if (!operations.write) {
        operations = stored_operations;
        operations.write = write_vaulted;
        operations.seek = seek_vaulted;
        operations.resize = resize_vaulted;
        operations.allocate = allocate_vaulted;
        operations.sync = sync_vaulted;
        operations.close = close_vaulted;
    }
    file->operations = &operations;
    vaulted(file_node(file))->open_count++;
    return file->flags & O_TRUNC ? resize_vaulted(file, 0) : 0;
}
