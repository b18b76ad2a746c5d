/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/cache.h"

#include "runtime/memory/heap.h"

/* Frames to free at once. As many pages of caches are never promised away: programs need some. */
#define RECLAIM_BATCH 32
/* A program that can have no more pages than this at a time would only thrash. */
#define MAPPED_LEAST 16

struct cached_page {
    struct branch branch; /* its key is the index */
    void *frame;
    bool is_dirty;
};

#define PAGE_EACH(page, cache, from)                                                               \
    TREE_EACH (page, &(cache)->pages, from, struct cached_page, branch)

static struct list droppable;
static size_t droppable_pages;

static struct cached_page *find(const struct cache *cache, uint64_t index)
{
    return CONTAINER(tree_find(&cache->pages, index), struct cached_page, branch);
}

static void remove_page(struct cache *cache, struct cached_page *page)
{
    tree_remove(&cache->pages, &page->branch);
    frame_release(page->frame);
    heap_give(page);
    cache->page_count--;
    droppable_pages -= cache->operations != NULL;
    if (cache->operations && cache->page_count == 0)
        list_remove(&droppable, &cache->link);
}

static long add_page(struct cache *cache, uint64_t index, struct cached_page **added)
{
    struct cached_page *page = heap_take_dirty(sizeof(*page));
    void *frame = !page ? NULL : cache->operations ? frame_take_dirty() : frame_take();
    long result = frame && frame_prepare_sharing(frame) ? 0 : -ENOMEM;

    if (result == 0 && cache->operations)
        result = cache->operations->fill(cache, index, frame);
    if (result < 0) {
        heap_give(page);
        if (frame)
            frame_release(frame);
        return result;
    }
    page->frame = frame;
    page->is_dirty = false;
    tree_insert(&cache->pages, &page->branch, index);
    if (cache->operations && cache->page_count == 0)
        list_append(&droppable, &cache->link);
    cache->page_count++;
    droppable_pages += cache->operations != NULL;
    *added = page;
    return 0;
}

long cache_get(struct cache *cache, uint64_t index, bool for_writing, void **frame)
{
    if (cache->resident) {
        *frame = (void *)(cache->resident + index * PAGE_SIZE);
        return 0;
    }

    struct cached_page *page = find(cache, index);
    long result = page ? 0 : add_page(cache, index, &page);

    if (result < 0)
        return result;
    page->is_dirty |= for_writing;
    frame_hold(page->frame);
    *frame = page->frame;
    return 0;
}

void *cache_peek(const struct cache *cache, uint64_t index)
{
    if (cache->resident)
        return index * PAGE_SIZE < cache->size ? (void *)(cache->resident + index * PAGE_SIZE)
                                               : NULL;

    const struct cached_page *page = find(cache, index);

    return page ? page->frame : NULL;
}

uint64_t cache_next(const struct cache *cache, uint64_t index)
{
    const struct branch *branch = tree_at_least(&cache->pages, index);

    return branch ? branch->key : UINT64_MAX;
}

static void unmap(struct cache *cache, uint64_t start, uint64_t end, bool only_cached)
{
    LIST_EACH (region, &cache->regions, struct region, link) {
        uint64_t from = larger(start, region->offset);
        uint64_t to = smaller(end, region->offset + region->end - region_start(region));
        uint64_t distance = region_start(region) - region->offset;

        if (from < to)
            region_drop_pages(region->space, from + distance, to + distance, only_cached);
    }
}

/* A page is unmapped first, so that the next write to it is seen. */
static bool clean(struct cache *cache, struct cached_page *page)
{
    uint64_t index = page->branch.key;

    if (!page->is_dirty)
        return true;
    unmap(cache, index * PAGE_SIZE, (index + 1) * PAGE_SIZE, true);

    long result = cache->operations->store(cache, index, page->frame);

    page->is_dirty = result < 0;
    if (result < 0)
        cache->error = result;
    return result == 0;
}

void cache_write_back(struct cache *cache, uint64_t start, uint64_t end)
{
    if (!cache->operations || !cache->operations->store)
        return;
    PAGE_EACH (page, cache, start / PAGE_SIZE) {
        if (page->branch.key * PAGE_SIZE >= end)
            break;
        clean(cache, page);
    }
}

void caches_write_back(void)
{
    LIST_EACH (cache, &droppable, struct cache, link)
        cache_write_back(cache, 0, INT64_MAX);
}

static void zero_part(const struct cache *cache, uint64_t start, uint64_t end)
{
    uint8_t *frame = start < end ? cache_peek(cache, start / PAGE_SIZE) : NULL;

    if (frame)
        memset(frame + start % PAGE_SIZE, 0, end - start);
}

static void erase(struct cache *cache, uint64_t start, uint64_t end, bool keep_copies)
{
    uint64_t first = smaller(page_up(start), end);
    uint64_t last = larger(page_down(end), first);

    zero_part(cache, start, first);
    zero_part(cache, last, end);
    unmap(cache, first, last, keep_copies);
    PAGE_EACH (page, cache, page_up(start) / PAGE_SIZE) {
        if (page->branch.key >= last / PAGE_SIZE)
            break;
        remove_page(cache, page);
    }
}

void cache_erase(struct cache *cache, uint64_t start, uint64_t end)
{
    erase(cache, start, end, true);
}

void cache_resize(struct cache *cache, uint64_t size)
{
    if (size < cache->size)
        erase(cache, size, page_up(INT64_MAX), false);
    else
        zero_part(cache, cache->size, smaller(size, page_up(cache->size)));
    cache->size = size;
}

/* Takes the caches in turn, so that the one that was spared longest is the first to lose. */
static void drop_pages(bool mapped_too)
{
    const struct link *last = droppable.last;

    for (bool is_last = !last; !is_last && frames_left() < RECLAIM_BATCH;) {
        struct cache *cache = LIST_FIRST(&droppable, struct cache, link);

        is_last = &cache->link == last;
        list_remove(&droppable, &cache->link);
        list_append(&droppable, &cache->link);
        LIST_EACH (region, &cache->regions, struct region, link)
            if (mapped_too && !(region->traits & REGION_LOCKED))
                region_drop_pages(region->space, region_start(region), region->end, true);
        PAGE_EACH (page, cache, 0)
            if (!frame_is_shared(page->frame) && clean(cache, page))
                remove_page(cache, page);
    }
}

static void reclaim(void)
{
    drop_pages(false);
    if (droppable_pages >= MAPPED_LEAST)
        drop_pages(true);
}

void caches_init(void)
{
    frames_set_reclaimer(reclaim);
}

size_t frames_available(void)
{
    return frames_left() + droppable_pages - smaller(droppable_pages, RECLAIM_BATCH);
}
