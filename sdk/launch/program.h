/* SPDX-License-Identifier: BSD-2-Clause */
/* Reading a program's ELF file. The runtime reads it again, but cannot say what is wrong. */
#ifndef SDK_LAUNCH_PROGRAM_H
#define SDK_LAUNCH_PROGRAM_H

#include "runtime/launch.h"
#include "sdk/launch/input.h"

#define PROGRAM_SEGMENTS_MAX 64

struct program_segment {
    uint64_t address;
    uint64_t size;
    uint64_t file_offset;
    uint64_t file_size;
    uint64_t protection;
};

enum program_rules {
    PROGRAM_USUAL,
    PROGRAM_WITH_JIT,
    /* Static, with segments that ascend and share no page. */
    PROGRAM_OF_RELEASE_1
};

/* Its segments lie inside the file. */
struct program {
    enum program_rules rules;
    bool is_dynamic;
    uint64_t constant_size; /* of the file's bytes in segments that cannot be written */
    uint64_t entry;
    uint64_t headers;
    uint64_t header_count;
    size_t segment_count;
    struct program_segment segments[PROGRAM_SEGMENTS_MAX];
};

bool program_read(struct program *program, const struct input *file, enum program_rules rules,
                  struct dorami_error *error);

#endif
