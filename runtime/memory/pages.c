/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/pages.h"

#include "runtime/memory/frames.h"

#define TABLE_SPAN (1UL << 21)
#define TOUCH_SPAN (1UL << 16)
/* In an entry that is not valid: the frame is zeroed only if the page is ever touched. */
#define PTE_STALE 0x100

/* A page that cannot be accessed keeps its frame in an entry that is not valid. */
static uint64_t flags_for(unsigned protection)
{
    if (!(protection & (PROT_READ | PROT_WRITE | PROT_EXEC)))
        return PTE_USER;
    return PTE_PRESENT | PTE_USER | PTE_READ | (protection & PROT_WRITE ? PTE_WRITE : 0) |
           (protection & PROT_EXEC ? PTE_EXECUTE : 0);
}

static uint64_t entry_for(const void *frame, uint64_t flags)
{
    return ((uintptr_t)frame - machine.window) >> 2 | flags;
}

static uint64_t *make_entry(uint64_t address)
{
    uint64_t *table = machine.root_table;

    for (unsigned shift = 30; shift > 12; shift -= 9) {
        uint64_t *entry = &table[(address >> shift) % TABLE_ENTRIES];

        if (!*entry) {
            void *frame = frame_take();

            if (!frame)
                return NULL;
            *entry = entry_for(frame, PTE_VALID);
        }
        table = page_frame(*entry);
    }
    return &table[(address >> 12) % TABLE_ENTRIES];
}

/* The entry that points to a page's table, or NULL if it has none. */
static uint64_t *find_middle(uint64_t address)
{
    uint64_t upper = machine.root_table[address >> 30];
    uint64_t *middle =
        upper ? (uint64_t *)page_frame(upper) + (address >> 21) % TABLE_ENTRIES : NULL;

    return middle && *middle ? middle : NULL;
}

static uint64_t *find_entry(const uint64_t *middle, uint64_t address)
{
    return (uint64_t *)page_frame(*middle) + (address >> 12) % TABLE_ENTRIES;
}

/* Moves `address` on to the next page before `end` that has a frame, and gives its entry. */
static uint64_t *next_entry(uint64_t *address, uint64_t end)
{
    while (*address < end) {
        const uint64_t *middle = find_middle(*address);
        uint64_t step = middle ? LAUNCH_PAGE : TABLE_SPAN;

        if (middle && *find_entry(middle, *address))
            return find_entry(middle, *address);
        *address = (*address + step) & -step;
    }
    return NULL;
}

bool page_place(uint64_t address, void *frame, unsigned protection)
{
    uint64_t *entry = make_entry(address);

    if (entry)
        *entry = entry_for(frame, flags_for(protection));
    else
        frame_give(frame);
    return entry != NULL;
}

bool page_touch(uint64_t address, uint64_t limit, unsigned protection)
{
    uint64_t *entry = make_entry(address);

    if (!entry)
        return false;
    /* A hart may go on seeing an entry as it was, which is rare enough to wait for. */
    if (*entry & PTE_VALID) {
        machine_flush_pages();
        return true;
    }

    if (!*entry) {
        const void *frame = frame_take();

        *entry = frame ? entry_for(frame, flags_for(protection)) : 0;
        return frame != NULL;
    }
    /* The next pages are likely to follow, and would cost a trap each. */
    limit = smaller(limit, (address + TOUCH_SPAN) & -TOUCH_SPAN);
    for (address = page_down(address); address < limit && (*entry & PTE_STALE);
         address += LAUNCH_PAGE, entry++)
        *entry = entry_for(memset(page_frame(*entry), 0, LAUNCH_PAGE), flags_for(protection));
    return true;
}

bool pages_are_affordable(size_t count, uint64_t size)
{
    size_t tables = size / TABLE_SPAN + size / TABLE_SPAN / TABLE_ENTRIES + 4;
    size_t for_stack = smaller(machine.memory_size / LAUNCH_PAGE / 32, 64);

    return count + tables + for_stack <= frames_left();
}

size_t pages_missing(uint64_t start, uint64_t end)
{
    size_t count = (end - start) / LAUNCH_PAGE;

    for (; next_entry(&start, end); start += LAUNCH_PAGE)
        count--;
    return count;
}

void pages_fill(uint64_t start, uint64_t end, unsigned protection)
{
    uint64_t flags = flags_for(protection);
    uint64_t *entry = NULL;

    for (uint64_t address = start; address < end; address += LAUNCH_PAGE) {
        entry = entry && address % TABLE_SPAN != 0 ? entry + 1 : make_entry(address);
        if (entry && !*entry) {
            bool is_stale;
            const void *frame = frame_take_as_is(&is_stale);

            *entry = entry_for(frame, is_stale ? PTE_STALE : flags);
        }
    }
}

void pages_move(uint64_t to, uint64_t start, uint64_t end)
{
    uint64_t distance = to - start;

    for (uint64_t *entry; (entry = next_entry(&start, end)); start += LAUNCH_PAGE) {
        *make_entry(start + distance) = *entry;
        *entry = 0;
    }
}

void pages_protect(uint64_t start, uint64_t end, unsigned protection)
{
    for (uint64_t *entry; (entry = next_entry(&start, end)); start += LAUNCH_PAGE)
        if (!(*entry & PTE_STALE))
            *entry = (*entry & ~(uint64_t)PTE_FLAGS) | flags_for(protection);
}

void pages_zero(uint64_t start, uint64_t end)
{
    for (uint64_t *entry; (entry = next_entry(&start, end)); start += LAUNCH_PAGE)
        *entry = (*entry & ~(uint64_t)PTE_FLAGS) | PTE_STALE;
}

static void release_table_if_empty(uint64_t *middle)
{
    uint64_t *table = page_frame(*middle);

    for (size_t i = 0; i < TABLE_ENTRIES; i++)
        if (table[i])
            return;
    frame_give(table);
    *middle = 0;
}

void pages_release(uint64_t start, uint64_t end)
{
    for (uint64_t span_end; start < end; start = span_end) {
        uint64_t *middle = find_middle(start);

        span_end = smaller((start + TABLE_SPAN) & -TABLE_SPAN, end);
        if (!middle)
            continue;
        for (uint64_t *entry = find_entry(middle, start); start < span_end;
             start += LAUNCH_PAGE, entry++) {
            if (*entry)
                frame_give(page_frame(*entry));
            *entry = 0;
        }
        release_table_if_empty(middle);
    }
}
