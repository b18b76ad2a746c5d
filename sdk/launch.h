/* SPDX-License-Identifier: BSD-2-Clause */
/* Making a launch image (runtime/launch.h). */
#ifndef SDK_LAUNCH_H
#define SDK_LAUNCH_H

#include "runtime/launch.h"
#include "sdk/input.h"

struct launch_request {
    struct input runtime;
    struct input program;
    struct input files[LAUNCH_FILES_MAX];
    size_t file_count;
    const char *const *arguments;
    const char *const *environment; /* may be NULL */
    uint64_t memory;
};

struct launch_image {
    uint8_t *bytes; /* to be freed */
    size_t size;
};

bool launch_build(struct launch_image *image, const struct launch_request *request,
                  struct dorami_error *error);

#endif
