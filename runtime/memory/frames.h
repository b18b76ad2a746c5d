/* SPDX-License-Identifier: BSD-2-Clause */
/* The enclave's free pages, each with a count of its holders. */
#ifndef RUNTIME_MEMORY_FRAMES_H
#define RUNTIME_MEMORY_FRAMES_H

#include "runtime/machine/machine.h"

void frames_init(void);
/* Called when no frame is left, to release some. It must take none. */
void frames_set_reclaimer(void (*reclaim)(void));

/* Each gives a frame with one holder, or NULL. Taking one can unmap clean pages of caches. */
void *frame_take(void);
void *frame_take_dirty(void);

/* Must succeed before a frame gets a second holder. It may take a frame. */
bool frame_prepare_sharing(const void *frame);

/* These also take pages of the launch image, which are shared for ever. */
void frame_hold(const void *frame);
void frame_release(const void *frame);
bool frame_is_shared(const void *frame);

size_t frames_left(void);

#endif
