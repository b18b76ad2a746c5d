/* SPDX-License-Identifier: BSD-2-Clause */
/* The enclave's free memory, a page at a time. */
#ifndef RUNTIME_MEMORY_FRAMES_H
#define RUNTIME_MEMORY_FRAMES_H

#include <stdbool.h>
#include <stddef.h>

void frames_init(void);
size_t frames_left(void);
/* A zeroed frame, or NULL. */
void *frame_take(void);
/* A frame that may still hold what it held before, or NULL. */
void *frame_take_as_is(bool *is_stale);
void frame_give(void *frame);
/* Adjacent frames, for good. Only at the start: the enclave ends if there are too few. */
void *frames_take_at_start(size_t size);

#endif
