/* SPDX-License-Identifier: BSD-2-Clause */
/* What an ELF file tells ld.so. It is safe on any bytes. */
#ifndef SDK_LAUNCH_LIBRARY_FILE_H
#define SDK_LAUNCH_LIBRARY_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum library_kind {
    LIBRARY_USABLE,
    /* For another machine or ABI: ld.so passes over it. */
    LIBRARY_FOREIGN,
    LIBRARY_DAMAGED,
};

/* The texts point into the file, and are NULL where it has none. */
struct library_file {
    const char *interpreter;
    const char *soname;
    /* A runpath hides the rpath. */
    const char *rpath;
    const char *runpath;
    bool shuns_default_folders;
    unsigned float_abi;

    const uint8_t *entries;
    size_t entry_count;
    const char *strings;
    size_t strings_size;
};

enum library_kind library_file_read(struct library_file *file, const uint8_t *bytes, size_t size);

/* Gives each needed name in turn, then NULL. Start with *position at 0. */
const char *library_file_next_needed(const struct library_file *file, size_t *position);

/* Whether a dynamic symbol's name ends with this text. */
bool library_file_mentions(const struct library_file *file, const char *symbol);

#define LIBRARY_CACHE_MAGIC "glibc-ld.so.cache1.1"
/* An ELF library for glibc, with the ABI lp64d. */
#define LIBRARY_CACHE_RISCV64 0x1003

/* An ld.so.cache has this, its entries, and their strings. */
struct library_cache_header {
    char magic[sizeof(LIBRARY_CACHE_MAGIC) - 1];
    uint32_t count;
    uint32_t strings_size;
    uint32_t byte_order;
    uint32_t unused[4];
};

/* The name and the path are offsets in the file. */
struct library_cache_entry {
    uint32_t kind;
    uint32_t name;
    uint32_t path;
    uint32_t unused;
    uint64_t needed_hardware;
};

/* The path that an ld.so.cache gives for a riscv64 library, or NULL. */
const char *library_cache_find(const uint8_t *bytes, size_t size, const char *name);

#endif
