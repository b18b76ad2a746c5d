/* SPDX-License-Identifier: BSD-2-Clause */
/* The mapped pages of the host's files. */
#include "runtime/base/copy.h"
#include "runtime/systems/granted_parts.h"

#define READ_TRIES 3

static struct granted_node *node_of(const struct cache *cache)
{
    return CONTAINER(cache, struct granted_node, node.cache);
}

/* A mapping keeps its file open, so there is one as long as it is needed. */
static const struct handle *handle_for(const struct cache *cache, bool writes)
{
    LIST_EACH (file, &node_of(cache)->files, struct file, link)
        if (!(file->flags & O_PATH) && (writes ? file_may_write(file) : file_may_read(file)))
            return file->handle;
    return NULL;
}

static void measure(struct cache *cache)
{
    granted_refresh(&node_of(cache)->node, handle_for(cache, false));
}

static size_t page_content(const struct cache *cache, uint64_t index)
{
    return index * PAGE_SIZE < cache->size ? smaller(cache->size - index * PAGE_SIZE, PAGE_SIZE)
                                           : 0;
}

/* A read may end early only if the file has shrunk. */
static long fill(struct cache *cache, uint64_t index, void *frame)
{
    for (unsigned tries = 1; tries <= READ_TRIES; tries++) {
        long size = host_call(HOST_READ_PAGE, PAGE_SIZE, handle_slot(handle_for(cache, false)),
                              PAGE_SIZE, index * PAGE_SIZE);

        if (size < 0)
            return -EIO;
        host_copy_in(frame, board->page, size);
        memset((uint8_t *)frame + size, 0, PAGE_SIZE - size);
        if ((size_t)size < page_content(cache, index))
            measure(cache);
        if ((size_t)size >= page_content(cache, index))
            return size > 0 ? 0 : -EIO;
    }
    host_require(false);
    return 0;
}

static long store(struct cache *cache, uint64_t index, const void *frame)
{
    const struct handle *handle = handle_for(cache, true);
    size_t size = page_content(cache, index);

    if (!handle || size == 0)
        return handle ? 0 : -EIO;
    copy_bytes(board->page, frame, size);

    long result = host_call(HOST_WRITE_PAGE, size, handle_slot(handle), size, index * PAGE_SIZE);

    return result < 0 ? result : (size_t)result < size ? -ENOSPC : 0;
}

const struct cache_operations granted_cache_operations = {fill, store, measure};
