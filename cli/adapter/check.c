/* SPDX-License-Identifier: BSD-2-Clause */
/* What the adapter assumes of a program, as far as a reading of its code can show it. */
#include <elf.h>
#include <string.h>

#include "cli/adapter/encoding.h"
#include "cli/adapter/program.h"

#define UNKNOWN INT64_MIN

/* The offsets in the program that registers are known to hold. */
struct pointers {
    int64_t of[32];
};

static void forget_all(struct pointers *pointers)
{
    for (size_t i = 0; i < COUNT_OF(pointers->of); i++)
        pointers->of[i] = UNKNOWN;
}

static int64_t pointer_plus(const struct pointers *pointers, unsigned base, int32_t offset)
{
    return pointers->of[base] == UNKNOWN ? UNKNOWN : pointers->of[base] + offset;
}

static int64_t follow_compressed(struct pointers *pointers, uint32_t word)
{
    unsigned quadrant = bits(word, 1, 0);
    unsigned funct3 = bits(word, 15, 13);

    if (quadrant == 0 && funct3 >= 6) /* c.sw, c.sd; the offset is too small to matter */
        return pointers->of[8 + bits(word, 9, 7)];
    if ((quadrant == 1 && funct3 == 5) || (quadrant == 2 && funct3 == 4 && bits(word, 6, 2) == 0))
        forget_all(pointers); /* c.j, c.jr, c.jalr */
    /* The result goes to one of these three. */
    pointers->of[RD(word)] = UNKNOWN;
    pointers->of[8 + bits(word, 4, 2)] = UNKNOWN;
    pointers->of[8 + bits(word, 9, 7)] = UNKNOWN;
    return UNKNOWN;
}

/* Steps over an instruction, and gives the offset that it writes to, if that is known. */
static int64_t follow(struct pointers *pointers, uint32_t word, uint32_t at)
{
    int64_t written = UNKNOWN;
    int64_t result = UNKNOWN;

    if (instruction_size(word) == 2)
        return follow_compressed(pointers, word);
    if (OPCODE(word) == OPCODE_STORE)
        return pointer_plus(pointers, RS1(word), immediate_s(word));
    if (OPCODE(word) == OPCODE_ATOMIC && bits(word, 31, 27) != ATOMIC_LOAD)
        written = pointers->of[RS1(word)];
    if (OPCODE(word) == OPCODE_AUIPC)
        result = (int64_t)at + immediate_u(word);
    if (OPCODE(word) == OPCODE_IMMEDIATE && FUNCT3(word) == 0)
        result = pointer_plus(pointers, RS1(word), immediate_i(word));
    if (OPCODE(word) == OPCODE_JAL || OPCODE(word) == OPCODE_JALR || word == INSTRUCTION_MRET)
        forget_all(pointers);
    if (OPCODE(word) != OPCODE_BRANCH && RD(word) != ZERO)
        pointers->of[RD(word)] = result;
    return written;
}

static bool is_in_code(const struct program *program, int64_t offset)
{
    return offset >= program->code_start && offset < program->code_end;
}

static bool uses_gp_as_pointer(uint32_t word)
{
    if (instruction_size(word) == 2 || RS1(word) != GP)
        return false;
    if (OPCODE(word) == OPCODE_IMMEDIATE)
        return FUNCT3(word) == 0 && immediate_i(word) != 0 && RD(word) != GP;
    return OPCODE(word) == OPCODE_STORE || (OPCODE(word) == OPCODE_LOAD && RD(word) != GP);
}

/* Saving, restoring and setting gp do not count. */
static bool computes_with_gp(uint32_t word)
{
    if (instruction_size(word) == 2) /* c.mv, c.add */
        return bits(word, 1, 0) == 2 && bits(word, 15, 13) == 4 && bits(word, 6, 2) == GP;
    if (OPCODE(word) == OPCODE_BRANCH || OPCODE(word) == OPCODE_REGISTER ||
        OPCODE(word) == OPCODE_REGISTER_32)
        return RS1(word) == GP || RS2(word) == GP;
    return (OPCODE(word) == OPCODE_IMMEDIATE || OPCODE(word) == OPCODE_JALR) && RS1(word) == GP &&
           RD(word) != GP;
}

static bool check_instructions(const struct program *program, struct adaptation *result)
{
    struct pointers pointers;
    unsigned gp_readers = 0;

    forget_all(&pointers);
    for (uint32_t at = program->code_start; at < program->code_end; at += 2) {
        if (program_content(program, at) != CONTENT_INSTRUCTION)
            continue;

        uint32_t word = program_instruction(program, at);
        int64_t written = follow(&pointers, word, at);

        if (is_in_code(program, written))
            return adapter_fail(result,
                                "writes its own code: the instruction at 0x%lx stores to 0x%lx; "
                                "keep variables in .data, as OpenSBI 1.4 and later do",
                                program->origin + at, program->origin + written);
        if (uses_gp_as_pointer(word))
            return adapter_fail(result,
                                "uses gp as a pointer at 0x%lx, and the shim needs that register; "
                                "link it with --no-relax",
                                program->origin + at);
        if (computes_with_gp(word) && gp_readers++ == 0)
            adapter_warn(result,
                         "reads gp at 0x%lx; traps and rewritten instructions change that register",
                         program->origin + at);
    }
    return true;
}

/* The firmware applies its own relocations. A module's shim knows one kind, counted from 0. */
static bool check_relocations(const struct program *program, struct adaptation *result,
                              bool is_module)
{
    Elf64_Rela relocation;

    for (uint32_t at = program->relocations; at + sizeof(relocation) <= program->relocations_end;
         at += sizeof(relocation)) {
        memcpy(&relocation, program->bytes + at, sizeof(relocation));

        uint64_t type = ELF64_R_TYPE(relocation.r_info);
        uint64_t offset = relocation.r_offset - program->origin;

        if (type != R_RISCV_NONE && offset < program->code_end)
            return adapter_fail(result,
                                "writes its own code: it relocates 0x%lx; keep addresses in .data",
                                relocation.r_offset);
        if (is_module && type != R_RISCV_NONE &&
            (type != R_RISCV_RELATIVE || program->origin != 0 || offset >= program->end))
            return adapter_fail(result, "needs a dynamic linker; link it with -pie -nostdlib");
    }
    return true;
}

bool program_check(const struct program *program, struct adaptation *result, bool is_module)
{
    if (program->variables_start < program->code_end)
        return adapter_fail(result,
                            "has variables at 0x%lx, before the end of its code; link all "
                            "code first",
                            program->origin + program->variables_start);
    return check_instructions(program, result) && check_relocations(program, result, is_module);
}
