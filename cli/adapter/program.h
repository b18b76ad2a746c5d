/* SPDX-License-Identifier: BSD-2-Clause */
/* An ELF file as it will lie in memory. Offsets count from its first page. */
#ifndef CLI_ADAPTER_PROGRAM_H
#define CLI_ADAPTER_PROGRAM_H

#include "cli/adapter/adapter.h"
#include "cli/adapter/elf.h"

/* What each pair of bytes holds. */
enum content {
    CONTENT_NOTHING,
    CONTENT_UNNEEDED, /* notes and symbol names */
    CONTENT_CONSTANT,
    CONTENT_VARIABLE,
    CONTENT_INSTRUCTION,
    CONTENT_UPPER_HALF,
    CONTENT_UNSORTED, /* executable, until program_find_instructions has run */
};

struct program {
    uint8_t *bytes;
    uint8_t *contents;
    uint64_t origin; /* the file's address for offset 0 */
    uint32_t entry;
    uint32_t code_start;
    uint32_t code_end;
    uint32_t variables_start;
    uint32_t stored_end;
    uint32_t end;
    uint32_t alignment;
    uint32_t relocations;
    uint32_t relocations_end;
    bool has_sections;
    struct csr_options csrs;
};

static inline uint32_t round_up(uint32_t value, uint32_t unit)
{
    return (value + unit - 1) / unit * unit;
}

/* The program must be freed whatever the result. */
bool program_load(struct program *program, struct adaptation *result, struct blob file);
void program_free(struct program *program);

static inline enum content program_content(const struct program *program, uint32_t offset)
{
    return offset < program->end ? program->contents[offset / 2] : CONTENT_NOTHING;
}

/* Two bytes of a compressed instruction, or four of any other. */
uint32_t program_instruction(const struct program *program, uint32_t offset);

static inline bool program_holds(const struct program *program, uint32_t offset, uint32_t word)
{
    return program_content(program, offset) == CONTENT_INSTRUCTION &&
           program_instruction(program, offset) == word;
}

void program_find_instructions(struct program *program, const struct elf *elf);

/* For a file that has no section headers: ends the code where its constants begin. */
bool program_find_constants(struct program *program, struct adaptation *result);

/* Meets the needs of OpenSBI's releases and kinds. Other firmware stays as it is. */
bool program_suit_opensbi(struct program *program, struct adaptation *result);

/* Does to a firmware's built-in device trees what the shim does to the one that it passes. */
void program_edit_own_trees(struct program *program, struct adaptation *result);

/* Checks that the program leaves its code alone and can do without gp. */
bool program_check(const struct program *program, struct adaptation *result, bool is_module);

#endif
