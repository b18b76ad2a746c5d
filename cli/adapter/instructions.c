/* SPDX-License-Identifier: BSD-2-Clause */
/* Tells the instructions of an executable section from the data among them. */
#include "cli/adapter/encoding.h"
#include "cli/adapter/program.h"

/* Contents that last only until the instructions are found. */
enum {
    CODE = CONTENT_UNSORTED,
    CODE_FROM_HERE,
    DATA_FROM_HERE
};

static void note_mapping_symbol(void *context, uint64_t address, bool data)
{
    struct program *program = context;
    uint64_t offset = address - program->origin;

    if (offset < program->end && program->contents[offset / 2] >= CODE)
        program->contents[offset / 2] = data ? DATA_FROM_HERE : CODE_FROM_HERE;
}

/* A lone .word among instructions is one that the assembler did not know. */
static bool is_lone_word(const struct program *program, uint32_t at)
{
    return program->contents[at / 2 + 2] == CODE_FROM_HERE &&
           instruction_size(program->bytes[at]) == 4;
}

/* Whether the pc may run on past an instruction. Padding changes nothing, and a call may not
 * return. */
static bool runs_on(uint32_t word, bool was_reached)
{
    bool is_compressed_jump = (word & 0xE07F) == 0x8002; /* c.jr, c.jalr, c.ebreak */

    if (word == INSTRUCTION_NOP || word == COMPRESSED_NOP)
        return was_reached;
    return word != INSTRUCTION_ILLEGAL && word != INSTRUCTION_MRET && OPCODE(word) != OPCODE_JAL &&
           OPCODE(word) != OPCODE_JALR && !is_plain_jump(word) && !is_compressed_jump;
}

void program_find_instructions(struct program *program, const struct elf *elf)
{
    bool in_data = false;
    bool reached = false;

    elf_each_mapping_symbol(elf, program, note_mapping_symbol);
    for (uint32_t at = program->code_start; at < program->code_end; at += 2) {
        uint8_t *content = &program->contents[at / 2];
        bool is_long = instruction_size(program->bytes[at]) == 4;

        if (*content != CODE)
            in_data = *content == DATA_FROM_HERE && !is_lone_word(program, at);
        if (*content < CODE)
            continue;
        /* Several words in a row are instructions too, if the pc runs into them. */
        if ((in_data && !(reached && is_long)) || (is_long && content[1] != CODE)) {
            *content = CONTENT_CONSTANT;
            reached = false;
            continue;
        }
        *content = CONTENT_INSTRUCTION;
        reached = runs_on(program_instruction(program, at), reached);
        if (is_long) {
            content[1] = CONTENT_UPPER_HALF;
            at += 2;
        }
    }
}
