/* SPDX-License-Identifier: BSD-2-Clause */
/* Instructions that trap only because of the monitor's settings, or for want of a time CSR. */
#include "monitor/caller.h"
#include "monitor/trap.h"

#define SFENCE      0x12000073 /* and sinval.vma */
#define SFENCE_MASK 0xFA007FFF
#define SATP        0x18000073
#define SATP_MASK   0xFFF0007F

enum {
    CSR_SWAP = 1,
    CSR_SET,
    CSR_CLEAR,
    CSR_IMMEDIATE
};

/* A hart need not put the instruction in mtval. Gives 0 if it cannot be read. */
static uint32_t fetch_instruction(uint64_t status)
{
    uint32_t word;

    csr_set(mstatus, MSTATUS_MXR);
    if (!caller_read(&word, csr_read(mepc), sizeof(word), VIRTUAL))
        word = 0;
    csr_write(mstatus, status);
    csr_write(mtval, 0);
    return word;
}

static uint64_t access_satp(unsigned operation, uint64_t operand)
{
    uint64_t old = csr_read(satp);

    if (operation == CSR_SWAP)
        csr_write(satp, operand);
    else if (operand != 0)
        csr_write(satp, operation == CSR_SET ? old | operand : old & ~operand);
    return old;
}

static bool emulate(struct hart *hart, uint64_t registers[REGISTERS], uint64_t status)
{
    uint32_t word = csr_read(mtval) ?: fetch_instruction(status);
    unsigned source = word >> 15 & (REGISTERS - 1);
    unsigned operation = word >> 12 & 7;
    uint64_t operand = source == 0 || operation > CSR_IMMEDIATE ? source : registers[source];
    bool is_supervisor = status & MSTATUS_MPP_S;

    if (is_supervisor && (word & SFENCE_MASK) == SFENCE)
        instruction("sfence.vma");
    else if (is_supervisor && (word & SATP_MASK) == SATP && operation % CSR_IMMEDIATE != 0)
        registers[word >> 7 & (REGISTERS - 1)] = access_satp(operation % CSR_IMMEDIATE, operand);
    else
        return emulate_rdtime(hart, registers, word);
    return true;
}

void emulate_or_redirect(struct hart *hart, uint64_t registers[REGISTERS], uint64_t cause)
{
    uint64_t status = csr_read(mstatus);

    if (cause == CAUSE_ILLEGAL_INSTRUCTION && !(status & MSTATUS_MPV) &&
        emulate(hart, registers, status))
        csr_write(mepc, csr_read(mepc) + 4);
    else
        redirect_exception(cause);
}
