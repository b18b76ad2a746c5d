/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/adapter/stubs.h"

#include <string.h>

#include "cli/adapter/encoding.h"
#include "shim/shim.h"

#define CSR_MSCRATCH 0x340
#define JUMP_REACH   (1 << 20)

/* Shifting a stub changes the offsets in its jumps, and one of four places suits three jumps. */
#define PLACES 4

struct job {
    uint32_t site;
    uint32_t word;
    uint32_t slot;
};

static void emit(struct stubs *stubs, uint32_t word)
{
    stubs->spoiled |= hides_system_opcode(word);
    stubs->full |= stubs->next + sizeof(word) > stubs->end;
    if (!stubs->full)
        memcpy(stubs->image + stubs->next, &word, sizeof(word));
    stubs->next += sizeof(word);
}

static uint32_t jump(struct stubs *stubs, uint32_t from, uint32_t to)
{
    uint32_t word = encode_jump(to - from);

    stubs->spoiled |= to - from + JUMP_REACH >= 2 * JUMP_REACH || hides_system_opcode(word);
    return word;
}

static void emit_jump(struct stubs *stubs, uint32_t to)
{
    emit(stubs, jump(stubs, stubs->next, to));
}

static void emit_upper(struct stubs *stubs, enum opcode opcode, unsigned rd, uint32_t value)
{
    const uint32_t step = 1 << 16;
    uint32_t word = value | rd << 7 | opcode;

    emit(stubs, hides_system_opcode(word) ? word - step : word);
    if (hides_system_opcode(word)) {
        emit(stubs, step | GP << 7 | OPCODE_LUI);
        emit(stubs, encode_add(rd, rd, GP));
    }
}

static void emit_address(struct stubs *stubs, unsigned rd, uint32_t address)
{
    uint32_t distance = address - stubs->next;

    if (rd == ZERO)
        return;
    emit_upper(stubs, OPCODE_AUIPC, rd, immediate_u(distance + 0x800));
    emit(stubs, encode_addi(rd, rd, sign_extend(distance, 12)));
}

static void emit_atomic(struct stubs *stubs, const struct job *job, unsigned source)
{
    unsigned operation = FUNCT3(job->word) % CSR_IMMEDIATE;

    if (job->slot != 0)
        emit(stubs, encode_addi(GP, GP, (int32_t)job->slot));
    emit(stubs, encode_atomic(operation == CSR_SWAP  ? ATOMIC_SWAP
                              : operation == CSR_SET ? ATOMIC_OR
                                                     : ATOMIC_AND,
                              RD(job->word), GP, source));
}

/* An immediate, or a mask to invert, needs a register: t0, which waits in memory meanwhile. */
static void emit_through_t0(struct stubs *stubs, const struct job *job)
{
    unsigned funct3 = FUNCT3(job->word);
    unsigned operand = RS1(job->word);

    emit(stubs, encode_sd(T0, GP, SHIM_SPILL));
    if (funct3 & CSR_IMMEDIATE)
        emit(stubs, encode_addi(T0, ZERO, (int32_t)operand));
    else if (operand != T0)
        emit(stubs, encode_addi(T0, operand, 0));
    if (funct3 % CSR_IMMEDIATE == CSR_CLEAR)
        emit(stubs, encode_not(T0));
    emit_atomic(stubs, job, T0);
    if (RD(job->word) != T0)
        emit(stubs, encode_ld(T0, GP, SHIM_SPILL - (int32_t)job->slot));
}

/* The real mip is refused. Only a doorbell is likely to end a wfi, so one read after it shows MSIP.
 */
static void emit_pending_interrupts(struct stubs *stubs, unsigned rd)
{
    emit(stubs, encode_lbu(rd, GP, SHIM_WOKEN));
    emit(stubs, encode_sb(ZERO, GP, SHIM_WOKEN));
    emit(stubs, encode_ld(GP, GP, VIRTUAL_MIP));
    emit(stubs, encode_or(rd, rd, GP));
}

static void write_csr_stub(struct stubs *stubs, const struct job *job)
{
    unsigned funct3 = FUNCT3(job->word);
    bool swaps = funct3 % CSR_IMMEDIATE == CSR_SWAP;
    unsigned operand = RS1(job->word);

    emit(stubs, encode_csrr(GP, CSR_MSCRATCH));
    if (!swaps && operand == 0 && job->slot == VIRTUAL_MIP && RD(job->word) != GP)
        emit_pending_interrupts(stubs, RD(job->word));
    else if (!swaps && operand == 0)
        emit(stubs, encode_ld(RD(job->word), GP, (int32_t)job->slot));
    else if (funct3 == CSR_CLEAR || ((funct3 & CSR_IMMEDIATE) && operand != 0))
        emit_through_t0(stubs, job);
    else if (swaps && RD(job->word) == ZERO)
        emit(stubs, encode_sd(operand, GP, job->slot));
    else
        emit_atomic(stubs, job, operand);
    emit_jump(stubs, job->site + 4);
}

static void write_mret_stub(struct stubs *stubs, const struct job *job)
{
    (void)job;
    emit_jump(stubs, stubs->landing + SHIM_MRET);
}

static void write_wfi_stub(struct stubs *stubs, const struct job *job)
{
    emit(stubs, encode_csrr(GP, CSR_MSCRATCH));
    emit(stubs, encode_lbu(GP, GP, SHIM_IN_TRAP));
    emit(stubs, encode_skip(0, GP, ZERO));
    emit_jump(stubs, stubs->landing + SHIM_CRASH);
    emit(stubs, INSTRUCTION_WFI);
    /* No other register is free, but the low byte of the data's address is zero. */
    emit(stubs, encode_csrr(GP, CSR_MSCRATCH));
    emit(stubs, encode_addi(GP, GP, BIT(IRQ_M_SOFTWARE)));
    emit(stubs, encode_sb(GP, GP, SHIM_WOKEN - BIT(IRQ_M_SOFTWARE)));
    emit_jump(stubs, job->site + 4);
}

static void write_hang_stub(struct stubs *stubs, const struct job *job)
{
    emit_address(stubs, GP, job->site);
    emit_jump(stubs, stubs->landing + SHIM_GIVE_UP);
}

/* Outside immediates the pattern comes from t1 or t2 as the first source, so gp stands in. */
static void emit_with_gp(struct stubs *stubs, const struct job *job)
{
    uint32_t word = job->word;
    bool immediate = OPCODE(word) == OPCODE_SYSTEM && (FUNCT3(word) & CSR_IMMEDIATE);

    emit(stubs,
         immediate ? encode_addi(GP, ZERO, (int32_t)RS1(word)) : encode_addi(GP, RS1(word), 0));
    if (OPCODE(word) == OPCODE_BRANCH) {
        emit(stubs, encode_skip(FUNCT3(word) ^ 1, GP, RS2(word)));
        emit_jump(stubs, job->site + immediate_b(word));
    } else if (OPCODE(word) == OPCODE_JALR) {
        emit_address(stubs, RD(word), job->site + 4);
        emit(stubs, encode_i(OPCODE_JALR, 0, ZERO, GP, immediate_i(word)));
    } else {
        word ^= (RS1(word) ^ GP) << 15;
        emit(stubs, immediate ? word ^ CSR_IMMEDIATE << 12 : word);
    }
}

static void write_accident_stub(struct stubs *stubs, const struct job *job)
{
    uint32_t word = job->word;

    if (OPCODE(word) == OPCODE_JAL) {
        emit_address(stubs, RD(word), job->site + 4);
        emit_jump(stubs, job->site + immediate_j(word));
        return;
    }
    if (OPCODE(word) == OPCODE_LUI)
        emit_upper(stubs, OPCODE_LUI, RD(word), immediate_u(word));
    else if (OPCODE(word) == OPCODE_AUIPC)
        emit_address(stubs, RD(word), job->site + immediate_u(word));
    else
        emit_with_gp(stubs, job);
    emit_jump(stubs, job->site + 4);
}

static bool install(struct stubs *stubs, struct job job,
                    void (*write)(struct stubs *, const struct job *))
{
    uint32_t start = stubs->next;

    for (unsigned place = 0; place < PLACES; place++, start += 2) {
        stubs->next = start;
        stubs->spoiled = false;

        uint32_t detour = jump(stubs, job.site, start);

        write(stubs, &job);
        if (stubs->full)
            return false;
        if (!stubs->spoiled) {
            memcpy(stubs->image + job.site, &detour, sizeof(detour));
            return true;
        }
        memset(stubs->image + start, 0, stubs->next - start);
    }
    return false;
}

bool stub_for_csr(struct stubs *stubs, uint32_t site, uint32_t word, uint32_t slot)
{
    return install(stubs, (struct job){site, word, slot}, write_csr_stub);
}

bool stub_for_mret(struct stubs *stubs, uint32_t site)
{
    stubs->spoiled = false;

    uint32_t direct = jump(stubs, site, stubs->landing + SHIM_MRET);

    if (stubs->spoiled)
        return install(stubs, (struct job){.site = site}, write_mret_stub);
    memcpy(stubs->image + site, &direct, sizeof(direct));
    return true;
}

bool stub_for_wfi(struct stubs *stubs, uint32_t site)
{
    return install(stubs, (struct job){.site = site}, write_wfi_stub);
}

bool stub_for_hang(struct stubs *stubs, uint32_t site)
{
    return install(stubs, (struct job){.site = site}, write_hang_stub);
}

bool stub_for_absent(struct stubs *stubs, uint32_t site, uint32_t word)
{
    /* At a multiple of 8, the upper half of the replacement is even, and so no system opcode. */
    uint32_t distance = (stubs->next - stubs->landing + 7) / 8 * 8;
    uint32_t replacement = INSTRUCTION_ILLEGAL;

    if (distance >> ABSENT_SHIFT <= UINT16_MAX) {
        replacement = distance >> ABSENT_SHIFT << 16 | ABSENT_MARK;
        stubs->next = stubs->landing + distance;
        emit(stubs, bits(word, 7, 0) << 8 | bits(word, 15, 8) << 24);
        emit(stubs, bits(word, 23, 16) << 8 | bits(word, 31, 24) << 24);
    }
    memcpy(stubs->image + site, &replacement, sizeof(replacement));
    return !stubs->full;
}

bool stub_for_accident(struct stubs *stubs, uint32_t site, uint32_t word)
{
    /* Float and vector arithmetic: the source is no integer register. */
    if (OPCODE(word) > OPCODE_REGISTER_32 && OPCODE(word) < OPCODE_BRANCH)
        return false;
    return install(stubs, (struct job){.site = site, .word = word}, write_accident_stub);
}
