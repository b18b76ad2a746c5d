/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The launch image: all that an enclave starts with, and so all that is measured.
 *
 *   | runtime | manifest, segments, files, strings | program's pages | files' pages |
 *
 * Each part starts on a page and is padded with zeros. Sealing keys depend on every byte, so the
 * image that a version gives for the same inputs never changes.
 */
#ifndef RUNTIME_LAUNCH_H
#define RUNTIME_LAUNCH_H

#define RUNTIME_MAGIC 0x4B2D494D41524F44 /* "DORAMI-K" */
/* Of this format and of runtime/protocol.h. A host serves every version up to its own. */
#define RUNTIME_VERSION 1

#define LAUNCH_PAGE        0x1000
#define LAUNCH_FILES_MAX   256
#define LAUNCH_STRINGS_MAX 0x100000
#define LAUNCH_MEMORY_MAX  0x1000000000
/* A program's segments lie between these addresses. */
#define LAUNCH_PROGRAM_START 0x1000
#define LAUNCH_PROGRAM_END   0x2000000000

#ifndef __ASSEMBLER__
#include <stdint.h>

struct runtime_header {
    uint64_t jump;
    uint64_t magic;
    uint32_t version;
    uint32_t size;      /* of the file */
    uint32_t data_size; /* of the memory that it takes after the image */
    uint32_t reserved;
};

/* Whole pages. Offsets count from the manifest. The bytes after `stored` are zero. */
struct launch_segment {
    uint64_t address;
    uint64_t size;
    uint64_t offset;
    uint64_t stored;
    uint64_t protection; /* Linux's PROT_ bits */
};

struct launch_file {
    uint64_t offset;
    uint64_t size;
};

/* The segments and the files follow, then the strings: arguments, environment, files' names. */
struct launch_manifest {
    uint64_t entry;
    uint64_t program_headers;
    uint64_t program_header_count;
    uint64_t segment_count;
    uint64_t file_count;
    uint64_t argument_count;
    uint64_t environment_count;
    uint8_t remainder[64]; /* SHA3-512 of the program's bytes that no segment holds */
};

static inline uint64_t page_down(uint64_t address)
{
    return address & -(uint64_t)LAUNCH_PAGE;
}

static inline uint64_t page_up(uint64_t address)
{
    return page_down(address + LAUNCH_PAGE - 1);
}
#endif

#endif
