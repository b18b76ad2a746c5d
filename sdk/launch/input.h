/* SPDX-License-Identifier: BSD-2-Clause */
/* A file that goes into a launch image. */
#ifndef SDK_LAUNCH_INPUT_H
#define SDK_LAUNCH_INPUT_H

#include "sdk/failure.h"

struct input {
    const char *name;
    const uint8_t *bytes;
    size_t size;
};

/* Maps a regular file, which may be empty; nothing is read until it is needed. */
bool input_open(struct input *input, const char *path, struct dorami_error *error);
/* Also takes an input that failed to open, or is all zero. */
void input_close(struct input *input);

#endif
