/* SPDX-License-Identifier: BSD-2-Clause */
/* What the adapter knows of OpenSBI in particular. */
#include <string.h>

#include "cli/adapter/encoding.h"
#include "cli/adapter/program.h"
#include "shim/shim.h"

#define BANNER           "\nOpenSBI "
#define COMPLAINT_OF_PMP "hart isolation configure failed"

#define CSR_PMPCFG0       0x3A0
#define CSR_PMPADDR0      0x3B0
#define PRETENDED_ENTRIES 32

#define INSTRUCTION_RETURN 0x00008067
#define COMPRESSED_RETURN  0x8082
#define COMPRESSED_LI_A0   0x4501

/* Each hook starts at a multiple of this, and is shorter than the maximum. */
#define HOOK_ALIGNMENT 8
#define HOOK_SIZE_MAX  64

/*
 * OpenSBI's kinds differ in this row of small functions, which tell the rest where the next stage
 * and its tree are. Those of fw_jump name fixed places outside the compartment.
 */
enum hook {
    HOOK_BOOT_HART,
    HOOK_SAVE_INFO,
    HOOK_NEXT_TREE,
    HOOK_NEXT_ADDRESS,
    HOOK_NEXT_MODE,
    HOOKS
};

static bool is_return(const struct program *program, uint32_t at)
{
    return program_holds(program, at, INSTRUCTION_RETURN) ||
           program_holds(program, at, COMPRESSED_RETURN);
}

static bool only_returns(const struct program *program, uint32_t at, int32_t value)
{
    uint32_t compressed = COMPRESSED_LI_A0 | bits(value, 5, 5) << 12 | bits(value, 4, 0) << 2;

    return (program_holds(program, at, compressed) && is_return(program, at + 2)) ||
           (program_holds(program, at, encode_addi(A0, ZERO, value)) && is_return(program, at + 4));
}

/* Gives 0 if no hook starts at `start`. */
static uint32_t find_next_hook(const struct program *program, uint32_t start)
{
    for (uint32_t at = start; at < start + HOOK_SIZE_MAX; at += 2)
        if (is_return(program, at))
            return round_up(at + instruction_size(program->bytes[at]), HOOK_ALIGNMENT);
    return 0;
}

static bool find_hooks(uint32_t hooks[HOOKS], const struct program *program)
{
    for (uint32_t at = 0; at < program->code_end; at += HOOK_ALIGNMENT) {
        if (!only_returns(program, at, -1))
            continue;
        hooks[HOOK_BOOT_HART] = at;
        for (unsigned i = 1; i < HOOKS; i++)
            hooks[i] = hooks[i - 1] || i == 1 ? find_next_hook(program, hooks[i - 1]) : 0;
        if (hooks[HOOK_NEXT_MODE] && is_return(program, hooks[HOOK_SAVE_INFO]) &&
            only_returns(program, hooks[HOOK_NEXT_MODE], BOOT_MODE_SUPERVISOR))
            return true;
    }
    return false;
}

/* Each hook is called with a2 as the shim set it. */
static void answer_from_boot_info(struct program *program, const uint32_t *hook, int32_t field)
{
    for (uint32_t at = hook[0]; at < hook[1]; at += 4) {
        uint32_t word = at == hook[0] ? encode_ld(A0, A2, field) : INSTRUCTION_RETURN;

        memcpy(program->bytes + at, &word, sizeof(word));
        program->contents[at / 2] = CONTENT_INSTRUCTION;
        program->contents[at / 2 + 1] = CONTENT_UPPER_HALF;
    }
}

static bool checks_boot_info(const struct program *program)
{
    for (uint32_t at = program->code_start; at < program->code_end; at += 2) {
        if (program_content(program, at) != CONTENT_INSTRUCTION)
            continue;

        uint32_t word = program_instruction(program, at);

        if (OPCODE(word) == OPCODE_LUI && immediate_u(word) == immediate_u(BOOT_INFO_MAGIC))
            return true;
    }
    return false;
}

static bool follow_boot_info(struct program *program, struct adaptation *result)
{
    uint32_t hooks[HOOKS];

    if (!find_hooks(hooks, program))
        return adapter_fail(result, "is an OpenSBI that does not follow the fw_dynamic protocol, "
                                    "nor is it a plain fw_jump; give fw_dynamic.elf of the same "
                                    "build (FW_DYNAMIC=y)");
    answer_from_boot_info(program, &hooks[HOOK_BOOT_HART], BOOT_INFO_LEADER);
    answer_from_boot_info(program, &hooks[HOOK_NEXT_TREE], BOOT_INFO_TREE);
    answer_from_boot_info(program, &hooks[HOOK_NEXT_ADDRESS], BOOT_INFO_NEXT_STAGE);
    adapter_warn(result, "is OpenSBI's fw_jump, whose fixed addresses no longer count: the boot "
                         "stage before names the next stage, as it does for fw_dynamic");
    return true;
}

static bool says(const struct program *program, const char *text)
{
    return memmem(program->bytes, program->stored_end, text, strlen(text));
}

/* Release 1.8 stops on a hart without PMP, so it gets entries that are only variables. */
static void pretend_pmp(struct program *program)
{
    for (unsigned entry = 0; entry < PRETENDED_ENTRIES; entry++) {
        program->csrs.shadowed.has[CSR_PMPADDR0 + entry] = true;
        program->csrs.shadowed.has[CSR_PMPCFG0 + entry / 8 * 2] = true;
    }
}

bool program_suit_opensbi(struct program *program, struct adaptation *result)
{
    if (!says(program, BANNER))
        return true;
    if (says(program, COMPLAINT_OF_PMP))
        pretend_pmp(program);
    return checks_boot_info(program) || follow_boot_info(program, result);
}
