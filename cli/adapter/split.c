/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/adapter/split.h"

#include "cli/adapter/encoding.h"

static bool can_be_code(const struct program *program, uint32_t boundary)
{
    for (uint32_t at = program->code_end; at < boundary; at += 2)
        if (program_content(program, at) == CONTENT_VARIABLE ||
            (program_content(program, at) == CONTENT_CONSTANT &&
             OPCODE(program->bytes[at]) == OPCODE_SYSTEM))
            return false;
    return true;
}

/*
 * Firmware that would guard itself with PMP puts its data at a power of two, and expects its base
 * aligned to that. lld may put a few variables of its own before.
 */
static uint32_t guard_alignment(const struct program *program)
{
    uint32_t alignment = PAGE_SIZE;

    for (uint32_t power = 2 * PAGE_SIZE; power <= program->end; power *= 2)
        if (power == program->variables_start ||
            (program_content(program, power) == CONTENT_VARIABLE &&
             program_content(program, power - 2) == CONTENT_NOTHING))
            alignment = power;
    return alignment;
}

struct split split_find(const struct program *program, struct adaptation *result)
{
    uint32_t unit = PAGE_SIZE;

    while (unit > sizeof(uint64_t) && !can_be_code(program, round_up(program->code_end, unit)))
        unit /= 2;
    if (unit < PAGE_SIZE && unit < program->alignment)
        adapter_warn(result,
                     "has data on the last page of its code, and is aligned to %u bytes, not %u",
                     unit, program->alignment);

    struct split split = {round_up(program->code_end, unit), PAGE_SIZE};

    if (unit == PAGE_SIZE && program->alignment > PAGE_SIZE)
        split.alignment = program->alignment;
    if (unit == PAGE_SIZE && guard_alignment(program) > split.alignment)
        split.alignment = guard_alignment(program);
    return split;
}
