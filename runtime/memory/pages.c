/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/pages.h"

#include "runtime/base/copy.h"

#define LEAF_SPAN   (PAGE_SIZE * TABLE_ENTRIES)
#define MIDDLE_SPAN (LEAF_SPAN * TABLE_ENTRIES)

uint64_t *pages_new_root(void)
{
    uint64_t *root = frame_take();

    if (root)
        copy_bytes(root + TABLE_ENTRIES / 2, machine.root_table + TABLE_ENTRIES / 2, PAGE_SIZE / 2);
    return root;
}

uint64_t *pages_reach(uint64_t *root, uint64_t address)
{
    uint64_t *table = root;

    for (unsigned level = 2; level > 0; level--) {
        uint64_t *entry = &table[page_index(address, level)];

        if (!*entry) {
            void *frame = frame_take();

            if (!frame)
                return NULL;
            __atomic_store_n(entry, page_entry(frame, PTE_VALID), __ATOMIC_RELEASE);
        }
        table = page_frame(*entry);
    }
    return &table[page_index(address, 0)];
}

uint64_t *pages_next(const uint64_t *root, uint64_t *address, uint64_t end)
{
    for (uint64_t next = *address; next < end;) {
        uint64_t *entry = pages_find(root, next);
        uint64_t span = root[page_index(next, 2)] ? LEAF_SPAN : MIDDLE_SPAN;
        uint64_t table_end = smaller((next | (span - 1)) + 1, end);

        for (; entry && next < table_end; next += PAGE_SIZE, entry++) {
            if (*entry) {
                *address = next;
                return entry;
            }
        }
        next = table_end;
    }
    return NULL;
}

static void free_table(uint64_t *entry)
{
    if (*entry)
        frame_release(page_frame(*entry));
    *entry = 0;
}

void pages_prune(uint64_t *root, uint64_t start, uint64_t end, uint64_t hole_start,
                 uint64_t hole_end)
{
    for (uint64_t middle = start & -MIDDLE_SPAN; middle < end; middle += MIDDLE_SPAN) {
        uint64_t *entry = &root[page_index(middle, 2)];
        uint64_t last = smaller(end, middle + MIDDLE_SPAN);

        if (!*entry)
            continue;

        uint64_t *table = page_frame(*entry);

        for (uint64_t leaf = larger(middle, start & -LEAF_SPAN); leaf < last; leaf += LEAF_SPAN)
            if (leaf >= hole_start && leaf + LEAF_SPAN <= hole_end)
                free_table(&table[page_index(leaf, 1)]);
        if (middle >= hole_start && middle + MIDDLE_SPAN <= hole_end)
            free_table(entry);
    }
}
