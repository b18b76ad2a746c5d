/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/frames.h"

#define COUNTS_A_FRAME (PAGE_SIZE / sizeof(uint32_t))

/* Frames of counts of the holders beyond the first. A stretch with no shared frame needs none. */
static uint32_t **counts;
static uint8_t *first;
static uint8_t *untouched; /* from here on they are still zero */
static void *returned;     /* each starts with a pointer to the next */
static size_t left;
static void (*reclaimer)(void);

void frames_init(void)
{
    size_t count = (machine.free_end - machine.free_start) / PAGE_SIZE;

    counts = (uint32_t **)machine.free_start;
    first = untouched =
        machine.free_start + page_up((count / COUNTS_A_FRAME + 1) * sizeof(*counts));
    left = (machine.free_end - first) / PAGE_SIZE;
}

void frames_set_reclaimer(void (*reclaim)(void))
{
    reclaimer = reclaim;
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

static size_t number_of(const void *frame)
{
    return (size_t)((const uint8_t *)frame - first) / PAGE_SIZE;
}

bool frame_prepare_sharing(const void *frame)
{
    uint32_t **stretch = &counts[number_of(frame) / COUNTS_A_FRAME];

    return *stretch || (*stretch = frame_take());
}

void frame_hold(const void *frame)
{
    if ((const uint8_t *)frame >= first)
        counts[number_of(frame) / COUNTS_A_FRAME][number_of(frame) % COUNTS_A_FRAME]++;
}

bool frame_is_shared(const void *frame)
{
    if ((const uint8_t *)frame < first)
        return true;

    const uint32_t *stretch = counts[number_of(frame) / COUNTS_A_FRAME];

    return stretch && stretch[number_of(frame) % COUNTS_A_FRAME] > 0;
}

void frame_release(const void *frame)
{
    if (!frame_is_shared(frame)) {
        *(void **)frame = returned;
        returned = (void *)frame;
        left++;
    } else if ((const uint8_t *)frame >= first) {
        counts[number_of(frame) / COUNTS_A_FRAME][number_of(frame) % COUNTS_A_FRAME]--;
    }
}

size_t frames_left(void)
{
    return left;
}
