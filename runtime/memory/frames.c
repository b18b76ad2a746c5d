/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/frames.h"

static uint32_t *holders;
static uint8_t *first;
static uint8_t *untouched; /* from here on they are still zero */
static void *returned;     /* each starts with a pointer to the next */
static size_t left;
static void (*reclaimer)(void);

void frames_init(void)
{
    size_t count = (machine.free_end - machine.free_start) / PAGE_SIZE;

    holders = (uint32_t *)machine.free_start;
    first = untouched = machine.free_start + page_up(count * sizeof(*holders));
    left = (machine.free_end - first) / PAGE_SIZE;
}

void frames_set_reclaimer(void (*reclaim)(void))
{
    reclaimer = reclaim;
}

static uint32_t *holders_of(const void *frame)
{
    return (const uint8_t *)frame < first ? NULL
                                          : &holders[((const uint8_t *)frame - first) / PAGE_SIZE];
}

static void *take(bool zeroed)
{
    if (left == 0 && reclaimer)
        reclaimer();
    if (left == 0)
        return NULL;

    void *frame = untouched;

    if (returned && (!zeroed || untouched == machine.free_end)) {
        frame = returned;
        returned = *(void **)frame;
        if (zeroed)
            memset(frame, 0, PAGE_SIZE);
    } else {
        untouched += PAGE_SIZE;
    }
    left--;
    holders[((uint8_t *)frame - first) / PAGE_SIZE] = 1;
    return frame;
}

void *frame_take(void)
{
    return take(true);
}

void *frame_take_dirty(void)
{
    return take(false);
}

void frame_hold(const void *frame)
{
    uint32_t *count = holders_of(frame);

    if (count)
        ++*count;
}

void frame_release(const void *frame)
{
    uint32_t *count = holders_of(frame);

    if (!count || --*count > 0)
        return;
    *(void **)frame = returned;
    returned = (void *)frame;
    left++;
}

bool frame_is_shared(const void *frame)
{
    const uint32_t *count = holders_of(frame);

    return !count || *count > 1;
}

size_t frames_left(void)
{
    return left;
}
