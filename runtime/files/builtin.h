/* SPDX-License-Identifier: BSD-2-Clause */
/* The files that need no host: the measured ones and a few devices. */
#ifndef RUNTIME_FILES_BUILTIN_H
#define RUNTIME_FILES_BUILTIN_H

#include "runtime/launch.h"
#include "runtime/linux.h"

enum builtin_kind {
    BUILTIN_MEASURED,
    BUILTIN_NULL,
    BUILTIN_ZERO,
    BUILTIN_RANDOM
};

struct builtin {
    const char *path; /* absolute and normalised */
    enum builtin_kind kind;
    unsigned number; /* a device's minor number; a measured file's place in the manifest */
    const uint8_t *bytes;
    uint64_t size;
};

/* Relative names count from the working folder at the start. */
void builtins_init(const struct launch_file *files, size_t count, const char *names);
/* These take normalised paths. */
const struct builtin *builtin_find(const char *path);
bool builtin_is_below(const char *folder);

#endif
