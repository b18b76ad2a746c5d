/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/adapter/program.h"

#include <stdlib.h>
#include <string.h>

#include "cli/adapter/encoding.h"

#define PROGRAM_MAX (1U << 20)

/* The linker calls a PIE with a base other than 0 an ET_EXEC. Code at 0 cannot be meant to stay. */
static bool is_position_independent(const struct elf *elf, uint64_t origin)
{
    return elf->header.e_type == ET_DYN ||
           (elf->header.e_type == ET_EXEC &&
            (origin == 0 || (elf_dynamic_value(elf, DT_FLAGS_1) & DF_1_PIE)));
}

/* Code that lies far beyond the program's own is a later boot stage. Gives its address, or 0. */
static uint64_t find_payload(const struct elf *elf, uint64_t origin)
{
    struct elf_part part;
    bool has_own_code = false;
    uint64_t payload = 0;

    for (unsigned i = 0; i < elf->part_count; i++) {
        if (!elf_part(&part, elf, i) || !part.executable)
            continue;
        if (part.address - origin >= PROGRAM_MAX)
            payload = part.address;
        else
            has_own_code = true;
    }
    return has_own_code ? payload : 0;
}

static bool find_extent(struct program *program, struct adaptation *result, const struct elf *elf)
{
    uint64_t lowest = UINT64_MAX;
    uint64_t highest = 0;
    uint64_t total = 0;
    struct elf_part part;

    for (unsigned i = 0; i < elf->part_count; i++) {
        if (!elf_part(&part, elf, i))
            continue;
        if (part.thread_local)
            return adapter_fail(result, "has thread-local data, as a Linux program does; give "
                                        "machine-mode code");
        lowest = part.address < lowest ? part.address : lowest;
        highest = part.address + part.size > highest ? part.address + part.size : highest;
        total += part.size < PROGRAM_MAX ? part.size : PROGRAM_MAX;
    }
    if (highest == 0)
        return adapter_fail(result, "holds no code");
    program->origin = lowest / PAGE_SIZE * PAGE_SIZE;
    if (elf_dynamic_value(elf, DT_NEEDED) != 0)
        return adapter_fail(result, "needs shared libraries, as a Linux program does; give "
                                    "machine-mode code, linked with -nostdlib");
    if (find_payload(elf, program->origin) != 0)
        return adapter_fail(result,
                            "carries the next stage at 0x%lx, as OpenSBI's fw_payload does, and "
                            "an image has no place for one; give fw_dynamic.elf of the same "
                            "build, and load the payload apart ('dorami boot --kernel')",
                            find_payload(elf, program->origin));
    if (!is_position_independent(elf, program->origin))
        return adapter_fail(result, "is not a position-independent executable; compile it with "
                                    "-fPIE and link it with -pie");
    if (highest - program->origin > PROGRAM_MAX || total > PROGRAM_MAX)
        return adapter_fail(result,
                            "is too large: it spans %lu bytes of memory, and the limit is "
                            "1 MiB",
                            highest - program->origin);
    program->end = highest - program->origin;
    return true;
}

static unsigned content_of(const struct elf_part *part)
{
    if (part->executable)
        return CONTENT_UNSORTED;
    if (part->writable)
        return CONTENT_VARIABLE;
    if (part->type == SHT_NOTE || part->type == SHT_STRTAB || part->type == SHT_HASH ||
        part->type == SHT_GNU_HASH ||
        (part->size < 64 && part->stored_size > 7 && memcmp(part->bytes, "/lib/ld", 7) == 0))
        return CONTENT_UNNEEDED;
    return CONTENT_CONSTANT;
}

static void widen(uint32_t *start, uint32_t *end, uint32_t from, uint32_t to)
{
    *start = from < *start ? from : *start;
    *end = to > *end ? to : *end;
}

static bool add_part(struct program *program, struct adaptation *result,
                     const struct elf_part *part)
{
    uint32_t start = part->address - program->origin;
    uint32_t end = start + part->size;

    if (part->executable && part->writable)
        return adapter_fail(result,
                            "writes its own code, or may: the code at 0x%lx is writable; "
                            "link code and data apart",
                            part->address);
    memcpy(program->bytes + start, part->bytes, part->stored_size);
    memset(program->contents + start / 2, (int)content_of(part), (end + 1) / 2 - start / 2);
    if (part->executable)
        widen(&program->code_start, &program->code_end, start, end + end % 2);
    if (part->writable && start < program->variables_start)
        program->variables_start = start;
    if (part->stored_size > 0 && start + part->stored_size > program->stored_end)
        program->stored_end = start + part->stored_size;
    if (part->type == SHT_RELA)
        widen(&program->relocations, &program->relocations_end, start, end);
    while (program->alignment < part->alignment && program->alignment < PROGRAM_MAX)
        program->alignment *= 2;
    return true;
}

static bool read_as_segments(struct program *program, struct adaptation *result,
                             const struct elf *elf)
{
    uint64_t relocations = elf_dynamic_value(elf, DT_RELA) - program->origin;
    uint64_t size = elf_dynamic_value(elf, DT_RELASZ);
    struct elf_part part;

    if (relocations < program->end && size <= program->end - relocations) {
        program->relocations = relocations;
        program->relocations_end = relocations + size;
    }
    /* A linker that gives constants a segment of their own leaves none in that of the code. */
    for (unsigned i = 0; i < elf->part_count; i++)
        if (elf_part(&part, elf, i) && !part.executable && !part.writable)
            return true;
    return program_find_constants(program, result);
}

bool program_load(struct program *program, struct adaptation *result, struct blob file)
{
    struct elf elf;
    struct elf_part part;
    const char *problem = elf_open(&elf, file);

    *program =
        (struct program){.code_start = UINT32_MAX, .relocations = UINT32_MAX, .alignment = 8};
    if (problem)
        return adapter_fail(result, "is %s", problem);
    if (!find_extent(program, result, &elf))
        return false;
    program->has_sections = elf.has_sections;
    program->variables_start = program->end;
    /* With room to look a few bytes past the end. */
    program->bytes = calloc(program->end + 8, 1);
    program->contents = calloc(program->end / 2 + 8, 1);
    if (!program->bytes || !program->contents)
        return adapter_fail(result, "does not fit in this machine's free memory");
    for (unsigned i = 0; i < elf.part_count; i++)
        if (elf_part(&part, &elf, i) && !add_part(program, result, &part))
            return false;
    if (program->relocations_end == 0)
        program->relocations = 0;
    if (program->code_end == 0 || program->code_start % 2 != 0)
        return adapter_fail(result, "holds no code");
    program_find_instructions(program, &elf);

    uint64_t entry = elf.header.e_entry - program->origin;

    if (entry % 2 != 0 || entry >= program->end ||
        program_content(program, entry) != CONTENT_INSTRUCTION)
        return adapter_fail(result,
                            "has its entry point, 0x%lx, outside its code; name it with "
                            "the linker's -e",
                            elf.header.e_entry);
    program->entry = entry;
    return elf.has_sections || read_as_segments(program, result, &elf);
}

void program_free(struct program *program)
{
    free(program->bytes);
    free(program->contents);
}

uint32_t program_instruction(const struct program *program, uint32_t offset)
{
    uint32_t instruction = 0;

    memcpy(&instruction, program->bytes + offset, instruction_size(program->bytes[offset]));
    return instruction;
}
