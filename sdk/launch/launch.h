/* SPDX-License-Identifier: BSD-2-Clause */
/* Making a launch image (runtime/launch.h). */
#ifndef SDK_LAUNCH_LAUNCH_H
#define SDK_LAUNCH_LAUNCH_H

#include "runtime/launch.h"
#include "sdk/launch/input.h"

/* A granted folder, and where the enclave shows it. */
struct grant_place {
    const char *name;
    char *place;
};

struct launch_request {
    struct input runtime;
    struct input program; /* in a bundle, just the name */
    struct input *files;  /* by their names in the enclave */
    size_t file_count;
    const char *const *arguments;
    const char *const *environment; /* may be NULL */
    uint64_t memory;

    /* Not for a runtime of version 1. */
    uint64_t flags;
    bool preloads;
    size_t given_count; /* the first files are the user's; libraries and blanks follow */
    const char *program_place;
    uint64_t constant_size; /* of the segments that the program cannot write */
    const char *working_folder;
    const struct grant_place *grants;
    size_t grant_count;
    const char *vault_place; /* with LAUNCH_VAULT */
    struct bundle_header bundle;
    struct dorami_identity identity;
};

struct launch_image {
    uint8_t *bytes;
    size_t size;
    uint32_t version;
    uint64_t flags;
    uint64_t memory; /* for the monitor; it may be a little more than was asked for */
    /* The measured files and their hash tree, for the host to serve. */
    uint8_t *blocks;
    uint64_t block_count;
    /* For the host, with LAUNCH_CLOSED and LAUNCH_BUNDLE. */
    struct grant_place *grants;
    size_t grant_count;
    int bundle;
};

/* Gives the runtime's version, or 0. */
uint32_t launch_check_runtime(const struct input *runtime, struct dorami_error *error);
bool launch_build(struct launch_image *image, const struct launch_request *request,
                  struct dorami_error *error);
/*
 * Makes an image of the runtime and `stored` zeros, and gives their start; or NULL, also if the
 * strings are too long or it will not fit with `unstored` more bytes.
 */
uint8_t *launch_allocate(struct launch_image *image, const struct launch_request *request,
                         uint64_t strings, uint64_t stored, uint64_t unstored,
                         struct dorami_error *error);
void launch_free(struct launch_image *image);

#endif
