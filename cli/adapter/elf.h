/* SPDX-License-Identifier: BSD-2-Clause */
/* The parts of a 64-bit RISC-V ELF file that take up memory. */
#ifndef CLI_ADAPTER_ELF_H
#define CLI_ADAPTER_ELF_H

#include <elf.h>

#include "cli/cli.h"

struct elf {
    struct blob file;
    Elf64_Ehdr header;
    bool has_sections;
    unsigned part_count;
};

/* A section or, in a file that has none, a segment. */
struct elf_part {
    uint64_t address;
    uint64_t size;
    uint64_t stored_size; /* the rest is zero */
    const uint8_t *bytes;
    uint64_t alignment;
    uint32_t type; /* SHT_ */
    bool executable;
    bool writable;
    bool thread_local;
};

bool elf_has_magic(struct blob file);

/* Completes "FILE is ..." if the file is unusable, or gives NULL. */
const char *elf_open(struct elf *elf, struct blob file);

/* False if the part of that index takes up no memory. */
bool elf_part(struct elf_part *part, const struct elf *elf, unsigned index);

/* The value of an entry of the dynamic segment, or 0 if there is none. */
uint64_t elf_dynamic_value(const struct elf *elf, int64_t tag);

/* Reports each place where the assembler noted that code or data begins. */
void elf_each_mapping_symbol(const struct elf *elf, void *context,
                             void (*note)(void *context, uint64_t address, bool data));

#endif
