/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/frames.h"

#include "runtime/machine.h"
#include "runtime/protocol.h"

/* Frames that were given back form a list. The rest are still as the monitor zeroed them. */
static void **used_frames;
static uint8_t *fresh_frames;
static size_t free_count;

void frames_init(void)
{
    used_frames = NULL;
    fresh_frames = machine.free_start;
    free_count = (size_t)(machine.free_end - machine.free_start) / LAUNCH_PAGE;
}

size_t frames_left(void)
{
    return free_count;
}

void *frame_take_as_is(bool *is_stale)
{
    *is_stale = free_count > 0 && fresh_frames == machine.free_end;
    if (free_count == 0)
        return NULL;
    free_count--;
    if (!*is_stale) {
        fresh_frames += LAUNCH_PAGE;
        return fresh_frames - LAUNCH_PAGE;
    }

    void *frame = (void *)used_frames;

    used_frames = (void **)*used_frames;
    return frame;
}

void *frame_take(void)
{
    bool is_stale;
    void *frame = frame_take_as_is(&is_stale);

    return is_stale ? memset(frame, 0, LAUNCH_PAGE) : frame;
}

void frame_give(void *frame)
{
    *(void **)frame = (void *)used_frames;
    used_frames = (void **)frame;
    free_count++;
}

void *frames_take_at_start(size_t size)
{
    size = page_up(size);
    if (size > (size_t)(machine.free_end - fresh_frames))
        machine_exit(ENDED_TOO_LARGE);
    fresh_frames += size;
    free_count -= size / LAUNCH_PAGE;
    return fresh_frames - size;
}
