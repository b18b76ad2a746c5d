/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Version 1 of the launch image:
 *
 *   | runtime | manifest, segments, files, strings | program's pages | files' pages |
 *
 * Each part starts on a page and is padded with zeros. Sealing keys depend on every byte.
 */
#ifndef SDK_RELEASE1_LAUNCH_H
#define SDK_RELEASE1_LAUNCH_H

#include "sdk/launch/launch.h"

/* Whole pages. Offsets count from the manifest. The bytes after `stored` are zero. */
struct launch_segment {
    uint64_t address;
    uint64_t size;
    uint64_t offset;
    uint64_t stored;
    uint64_t protection; /* Linux's PROT_ bits */
};

struct old_file {
    uint64_t offset;
    uint64_t size;
};

/* The segments and the files follow, then the strings: arguments, environment, files' names. */
struct old_manifest {
    uint64_t entry;
    uint64_t program_headers;
    uint64_t program_header_count;
    uint64_t segment_count;
    uint64_t file_count;
    uint64_t argument_count;
    uint64_t environment_count;
    uint8_t remainder[64]; /* SHA3-512 of the program's bytes that no segment holds */
};

bool old_launch_build(struct launch_image *image, const struct launch_request *request,
                      struct dorami_error *error);

#endif
