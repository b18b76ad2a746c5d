/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Every privileged instruction has the SYSTEM opcode. Of those, a compartment gets only what is
 * listed here. With mstatus and mret out of reach it cannot enable interrupts, borrow a lower
 * mode's rights, turn on the float or vector unit, or leave machine mode. One other instruction
 * has more power in machine mode: cbo.inval, which could bring back what the loader overwrote.
 */
#include "lib/scan.h"

#include "lib/riscv.h"

#define CBO_INVAL      0x0000200F
#define CBO_INVAL_MASK 0xFFF07FFF

enum {
    READ = 1,
    WRITE = 2,
    FIRMWARE_ONLY = 4,
    MODULE_ONLY = 8
};

static const struct csr_rule {
    uint16_t first;
    uint16_t last;
    uint16_t access;
} csr_rules[] = {
    /* fflags, frm, fcsr; vstart, vxsat, vxrm; vcsr; vl, vtype, vlenb: they trap until the monitor
       has put the caller's float and vector state away. */
    {0x001, 0x003, READ | WRITE},
    {0x008, 0x00A, READ | WRITE},
    {0x00F, 0x00F, READ | WRITE},
    {0xC20, 0xC22, READ},
    /* mstatus, misa, medeleg, mideleg; mtvec, mcounteren; menvcfg; pmpcfg; mseccfg: the same for
       every caller, but for the host's firmware features. */
    {0x300, 0x303, READ},
    {0x305, 0x306, READ},
    {0x30A, 0x30A, READ},
    {0x3A0, 0x3AF, READ},
    {0x747, 0x747, READ},
    /* pmpaddr: while the firmware runs, those that it does not use are still the host's. */
    {0x3B0, 0x3EF, READ | MODULE_ONLY},
    /* mscratch, mepc, mcause, mtval: cleared on the way in, not relied on afterwards. */
    {0x340, 0x343, READ | WRITE},
    /* mcountinhibit, event selectors; counters; scountovf: the firmware provides the PMU. */
    {0x320, 0x33F, READ | WRITE | FIRMWARE_ONLY},
    {0xB00, 0xB1F, READ | WRITE | FIRMWARE_ONLY},
    {0xDA0, 0xDA0, READ | FIRMWARE_ONLY},
    /* mtopei: machine-level external interrupts are the firmware's. */
    {0x35C, 0x35C, READ | WRITE | FIRMWARE_ONLY},
    /* cycle, time, instret, hpmcounters: timing is out of scope. */
    {0xC00, 0xC1F, READ},
    /* mvendorid, marchid, mimpid, mhartid, mconfigptr: constants. */
    {0xF11, 0xF15, READ},
};

static const struct instruction_rule {
    uint32_t mask;
    uint32_t match;
} instruction_rules[] = {
    /* ecall, ebreak: they trap to the compartment's own vector. */
    {0xFFEFFFFF, 0x00000073},
    /* wfi: it only waits. */
    {0xFFFFFFFF, 0x10500073},
    /* sfence.vma, hfence.vvma, hfence.gvma: they only drop cached translations. */
    {0xFE007FFF, 0x12000073},
    {0xFE007FFF, 0x22000073},
    {0xFE007FFF, 0x62000073},
};

static const char *scan_csr_access(uint32_t instruction, enum scan_subject subject)
{
    unsigned csr = instruction >> 20;
    bool swaps = (instruction >> 12 & 3) == 1;
    bool has_operand = (instruction >> 15 & 31) != 0;
    unsigned access = swaps || has_operand ? WRITE : READ;

    for (size_t i = 0; i < sizeof(csr_rules) / sizeof(*csr_rules); i++) {
        const struct csr_rule *rule = &csr_rules[i];

        if (csr >= rule->first && csr <= rule->last && (rule->access & access) &&
            !(rule->access & (subject == SCAN_FIRMWARE ? MODULE_ONLY : FIRMWARE_ONLY)))
            return NULL;
    }
    if (access == READ)
        return "reads a CSR that is not on the allowed list";
    if (csr >= 0x3A0 && csr <= 0x3EF)
        return "writes a PMP register";
    if (csr == 0x305)
        return "writes mtvec, the trap vector";
    if (csr == 0x747)
        return "writes mseccfg, which governs PMP";
    return "writes a CSR that is not on the allowed list";
}

const char *scan_instruction(uint32_t instruction, enum scan_subject subject)
{
    if ((instruction & CBO_INVAL_MASK) == CBO_INVAL)
        return "discards a cache block, which could undo a wipe";
    if ((instruction & OPCODE_MASK) != OPCODE_SYSTEM)
        return NULL;
    if (instruction >> 12 & 3)
        return scan_csr_access(instruction, subject);
    for (size_t i = 0; i < sizeof(instruction_rules) / sizeof(*instruction_rules); i++)
        if ((instruction & instruction_rules[i].mask) == instruction_rules[i].match)
            return NULL;
    return "is a system instruction that is not on the allowed list";
}

bool scan_is_vendor_csr(unsigned csr)
{
    /* The last 64 of each block of 256 from 0x500 on, and all of the block at 0x800. */
    return (csr >= 0x500 && csr % 0x100 >= 0xC0) || csr / 0x100 == 8;
}

bool scan_is_allowed_vendor_access(uint32_t instruction,
                                   const struct csr_range allowed[CSR_RANGES_MAX])
{
    unsigned csr = instruction >> 20;

    /* The first empty range ends the list, so that a look at one tells whether there are any. */
    for (size_t i = 0; i < CSR_RANGES_MAX && allowed[i].last != 0; i++)
        if (csr >= allowed[i].first && csr <= allowed[i].last)
            return (instruction & OPCODE_MASK) == OPCODE_SYSTEM && (instruction >> 12 & 3) &&
                   scan_is_vendor_csr(csr);
    return false;
}

bool scan_next(struct finding *finding, const uint8_t *code, size_t from, size_t end,
               enum scan_subject subject)
{
    for (size_t at = from; at < end; at += 2) {
        if ((code[at] & OPCODE_MASK) != OPCODE_SYSTEM &&
            (code[at] != (uint8_t)CBO_INVAL || end - at < sizeof(uint32_t)))
            continue;
        *finding = (struct finding){.offset = at};
        for (size_t i = 0; i < sizeof(uint32_t) && at + i < end; i++)
            finding->instruction |= (uint32_t)code[at + i] << 8 * i;
        finding->reason = end - at < sizeof(uint32_t)
                              ? "starts a system instruction that runs past the end of the code"
                              : scan_instruction(finding->instruction, subject);
        if (finding->reason)
            return true;
    }
    return false;
}
