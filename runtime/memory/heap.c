/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/heap.h"

#include "runtime/base/list.h"
#include "runtime/host/cpu.h"
#include "runtime/memory/pages.h"

#define HEAP_PAGES (MACHINE_HEAP_SIZE / PAGE_SIZE)

/* A frame of equal blocks. It is on its class's list while one of them is free. */
struct slab {
    struct link link;
    void *returned;
    uint16_t untouched; /* an offset */
    uint16_t used;
    uint32_t class;
};

static const uint16_t sizes[] = {32, 48, 64, 96, 128, 192, 288, 400, 672, 1008, 2032};
static struct list slabs[COUNT_OF(sizes)];
static size_t first_free_page;

bool heap_init(void)
{
    /* Before any root is copied. */
    return pages_reach(machine.root_table, MACHINE_HEAP_START);
}

static bool is_full(const struct slab *slab)
{
    return !slab->returned && slab->untouched + sizes[slab->class] > (int)PAGE_SIZE;
}

static void *take_small(unsigned class)
{
    struct slab *slab = LIST_FIRST(&slabs[class], struct slab, link);

    if (!slab) {
        slab = frame_take_dirty();
        if (!slab)
            return NULL;
        *slab = (struct slab){.untouched = sizeof(*slab), .class = class};
        list_append(&slabs[class], &slab->link);
    }

    void *block = slab->returned;

    if (block) {
        slab->returned = *(void **)block;
    } else {
        block = (uint8_t *)slab + slab->untouched;
        slab->untouched += sizes[class];
    }
    slab->used++;
    if (is_full(slab))
        list_remove(&slabs[class], &slab->link);
    return block;
}

static void give_small(void *block)
{
    struct slab *slab = (struct slab *)page_down((uintptr_t)block);

    if (is_full(slab))
        list_append(&slabs[slab->class], &slab->link);
    *(void **)block = slab->returned;
    slab->returned = block;
    if (--slab->used > 0)
        return;
    list_remove(&slabs[slab->class], &slab->link);
    frame_release(slab);
}

static uint64_t address_of(size_t page)
{
    return MACHINE_HEAP_START + page * PAGE_SIZE;
}

static uint64_t *used_entry(size_t page)
{
    uint64_t *entry = pages_find(machine.root_table, address_of(page));

    return entry && *entry ? entry : NULL;
}

static __attribute__((noinline)) void give_large(size_t page)
{
    size_t hole = smaller(first_free_page, page - 1);

    /* A hole below that was passed over as too small now grows. */
    while (hole > 0 && !used_entry(hole - 1))
        hole--;
    first_free_page = hole;
    for (uint64_t *entry; (entry = used_entry(page)); page++) {
        frame_release(page_frame(*entry));
        *entry = 0;
    }
}

static __attribute__((noinline)) void *take_large(size_t count)
{
    size_t end = first_free_page;

    for (size_t run = 0; run < count + 2; end++) {
        if (end == HEAP_PAGES)
            return NULL;
        run = used_entry(end) ? 0 : run + 1;
    }

    size_t first = end - 1 - count;

    for (size_t i = 0; i < count; i++) {
        uint64_t *entry = pages_reach(machine.root_table, address_of(first + i));
        void *frame = entry ? frame_take_dirty() : NULL;

        if (!frame) {
            give_large(first);
            return NULL;
        }
        *entry = page_entry(frame, PTE_PRESENT | PTE_READ | PTE_WRITE);
    }
    first_free_page = first + count;
    cpus_mark_stale(STALE_PAGES);
    machine_flush_pages();
    return (void *)address_of(first);
}

void *heap_take_dirty(size_t size)
{
    if (size <= sizes[COUNT_OF(sizes) - 1]) {
        const uint16_t *fitting = sizes;

        while (size > *fitting)
            fitting++;
        return take_small(fitting - sizes);
    }
    if (size <= PAGE_SIZE)
        return frame_take_dirty();
    return size < MACHINE_HEAP_SIZE ? take_large(page_up(size) / PAGE_SIZE) : NULL;
}

void *heap_take(size_t size)
{
    void *block = heap_take_dirty(size);

    return block ? memset(block, 0, size) : NULL;
}

void heap_give(const void *block)
{
    uintptr_t address = (uintptr_t)block;

    if (address >= MACHINE_HEAP_START)
        give_large((address - MACHINE_HEAP_START) / PAGE_SIZE);
    else if (address % PAGE_SIZE)
        give_small((void *)block);
    else if (block)
        frame_release(block);
}
