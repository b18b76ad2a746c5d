/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Without section headers, nothing says where the code of a segment ends and its constants begin.
 * A constant that was taken for an instruction would be rewritten.
 */
#include <string.h>

#include "cli/adapter/encoding.h"
#include "cli/adapter/program.h"

/* Gives the end of the code, or 0 unless zeros lead to a page that no jump from before passes. */
static uint32_t find_padding(const struct program *program)
{
    int64_t reach = program->entry;
    int64_t upper = 0;
    uint32_t end = program->code_start;

    for (uint32_t at = program->code_start; at < program->code_end; at += 2) {
        if (at % PAGE_SIZE == 0 && end < at && reach < end)
            return end;
        if (program_content(program, at) != CONTENT_INSTRUCTION ||
            program_instruction(program, at) == 0)
            continue;

        uint32_t word = program_instruction(program, at);
        int64_t target = 0;
        int32_t distance;

        if (direct_target(&distance, word))
            target = (int64_t)at + distance;
        else if (OPCODE(word) == OPCODE_JALR && upper != 0)
            target = upper + immediate_i(word);
        reach = target > reach ? target : reach;
        upper = OPCODE(word) == OPCODE_AUIPC ? (int64_t)at + immediate_u(word) : 0;
        end = at + instruction_size(word);
    }
    return 0;
}

bool program_find_constants(struct program *program, struct adaptation *result)
{
    uint32_t end = find_padding(program);

    if (end == 0)
        return adapter_fail(result, "has no section headers, and its constants share a segment "
                                    "and a page with its code; give the file as the linker wrote "
                                    "it, or after a plain strip");

    uint32_t constants = round_up(end, PAGE_SIZE);

    memset(program->contents + end / 2, CONTENT_NOTHING, (constants - end) / 2);
    memset(program->contents + constants / 2, CONTENT_CONSTANT,
           (program->code_end - constants) / 2);
    program->code_end = end;
    return true;
}
