/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The launch image: all that an enclave starts with, and so all that is measured.
 *
 *   | runtime | manifest, files' places, strings | resident files' pages |
 *
 * The other files stay with the host, in a row of blocks under a hash tree as a bundle has one.
 * Each part and each file starts on a page and is padded with zeros. Sealing keys depend on every
 * byte, so the image that a version gives for the same inputs never changes.
 */
#ifndef RUNTIME_LAUNCH_H
#define RUNTIME_LAUNCH_H

#define RUNTIME_MAGIC 0x4B2D494D41524F44 /* "DORAMI-K" */
/* Of this format and of runtime/protocol.h. A host serves every version up to its own. */
#define RUNTIME_VERSION 2

#define LAUNCH_PAGE        0x1000
#define LAUNCH_FILES_MAX   256 /* beside the program and its libraries */
#define LAUNCH_TLS_FILES   2
#define LAUNCH_STRINGS_MAX 0x100000
#define LAUNCH_MEMORY_MAX  0x1000000000
/* A program's segments lie between these addresses. */
#define LAUNCH_PROGRAM_START 0x1000
#define LAUNCH_PROGRAM_END   0x2000000000

#ifndef __ASSEMBLER__
#include <stdint.h>

#include "dorami/author.h"
#include "lib/bundle/tree.h"

struct runtime_header {
    uint64_t jump;
    uint64_t magic;
    uint32_t version;
    uint32_t size;      /* of the file */
    uint32_t data_size; /* of the memory that it takes after the image */
    /*
     * The rest of the file serves only vaults and TLS. An image without either leaves it out, and
     * has this number as its `size`. Zero in version 1.
     */
    uint32_t core_size;
};

enum launch_flag {
    LAUNCH_JIT = 1 << 0,
    LAUNCH_TRACE = 1 << 1,
    /* The root is a bundle, which holds the program. Otherwise the program is the first file. */
    LAUNCH_BUNDLE = 1 << 2,
    /* The host supplies no code, and names neither the working folder nor the grants' places. */
    LAUNCH_CLOSED = 1 << 3,
    /* Only with LAUNCH_CLOSED, or the host could lead a path out of the vault. */
    LAUNCH_VAULT = 1 << 4,
    /* The last two files are a blank key and a blank certificate, as DER. */
    LAUNCH_TLS = 1 << 5,
    /* Measured, since a host could otherwise sign the enclave itself and so have its keys. */
    LAUNCH_SIGNED = 1 << 6,
};

struct launch_file {
    uint64_t offset; /* from the manifest if it is resident, and else in the row of blocks */
    uint64_t size;
    uint32_t is_program; /* it starts as an ELF file or a script does, and may be run */
    uint32_t is_resident;
};

/*
 * The files follow, then the strings: the working folder (empty unless LAUNCH_CLOSED), the
 * arguments, the environment, the grants' places, the vault's if there is one, and the files'
 * names. A bundle's program is named last.
 */
struct launch_manifest {
    uint64_t flags;
    uint64_t argument_count;
    uint64_t environment_count;
    uint64_t grant_count;
    uint64_t file_count;
    struct bundle_header bundle;
    struct bundle_header files;      /* without magic and version; zero if there are no blocks */
    struct dorami_identity identity; /* with LAUNCH_SIGNED; otherwise zero */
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
