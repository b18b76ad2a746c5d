/* SPDX-License-Identifier: BSD-2-Clause */
/* Reading a program's ELF file. It is done here, so that the runtime needs no parser. */
#ifndef SDK_PROGRAM_H
#define SDK_PROGRAM_H

#include "runtime/launch.h"
#include "sdk/input.h"

#define PROGRAM_SEGMENTS_MAX 64

struct program_segment {
    uint64_t address;
    uint64_t size;
    uint64_t file_offset;
    uint64_t file_size;
    uint64_t protection;
};

/* Its segments ascend, lie inside the file and share no page. */
struct program {
    uint64_t entry;
    uint64_t headers;
    uint64_t header_count;
    size_t segment_count;
    struct program_segment segments[PROGRAM_SEGMENTS_MAX];
};

bool program_read(struct program *program, const struct input *file, struct dorami_error *error);

#endif
