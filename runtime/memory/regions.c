/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/regions.h"

#include "runtime/machine.h"
#include "runtime/memory/frames.h"

/* Sorted, and neighbours with the same traits are merged. */
static struct region *regions;
static size_t count;
static size_t capacity;

void regions_init(void)
{
    /* Room for every page to be a region of its own, up to Linux's usual limit. */
    capacity = smaller(machine.memory_size / LAUNCH_PAGE, 65530);
    regions = frames_take_at_start(capacity * sizeof(*regions));
    count = 0;
}

static size_t first_ending_after(uint64_t address)
{
    size_t low = 0;
    size_t high = count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (regions[middle].end > address)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

const struct region *region_at(uint64_t address)
{
    size_t i = first_ending_after(address);

    return i < count && regions[i].start <= address ? &regions[i] : NULL;
}

bool regions_are_free(uint64_t start, uint64_t end)
{
    size_t i = first_ending_after(start);

    return i == count || regions[i].start >= end;
}

bool regions_cover(uint64_t start, uint64_t end)
{
    for (const struct region *region; start < end; start = region->end) {
        region = region_at(start);
        if (!region)
            return false;
    }
    return true;
}

uint64_t regions_find_gap(uint64_t size, uint64_t lowest, uint64_t highest)
{
    for (size_t i = count; i-- > 0 && regions[i].end + size > highest;)
        highest = smaller(highest, regions[i].start);
    return highest >= lowest + size ? highest - size : 0;
}

bool regions_have_room(void)
{
    return count + 4 <= capacity;
}

static void insert(size_t index, struct region region)
{
    for (size_t i = count++; i > index; i--)
        regions[i] = regions[i - 1];
    regions[index] = region;
}

static void erase(size_t first, size_t end)
{
    if (first == end)
        return;
    while (end < count)
        regions[first++] = regions[end++];
    count = first;
}

bool regions_clear(uint64_t start, uint64_t end)
{
    size_t first = first_ending_after(start);

    if (first < count && regions[first].start < start) {
        if (regions[first].end > end) {
            if (count == capacity)
                return false;
            insert(first + 1, regions[first]);
        }
        regions[first++].end = start;
    }

    size_t kept = first;

    while (kept < count && regions[kept].end <= end)
        kept++;
    if (kept < count && regions[kept].start < end)
        regions[kept].start = end;
    erase(first, kept);
    return true;
}

void regions_set(uint64_t start, uint64_t end, unsigned traits)
{
    regions_clear(start, end);

    size_t i = first_ending_after(start);
    bool joins_lower = i > 0 && regions[i - 1].end == start && regions[i - 1].traits == traits;
    bool joins_upper = i < count && regions[i].start == end && regions[i].traits == traits;

    if (joins_lower) {
        regions[i - 1].end = joins_upper ? regions[i].end : end;
        erase(i, i + joins_upper);
    } else if (joins_upper) {
        regions[i].start = start;
    } else {
        insert(i, (struct region){start, end, traits});
    }
}
