/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/containment/state.h"

enum {
    CSR_VSTART = 0x008,
    CSR_SSTATUS = 0x100,
    CSR_SIE = 0x104,
    CSR_SCOUNTINHIBIT = 0x120,
    CSR_SIP = 0x144,
    CSR_SATP = 0x180,
    CSR_VSIE = 0x204,
    CSR_VSIP = 0x244,
    CSR_VSATP = 0x280,
    CSR_HVIP = 0x645,
    CSR_HGATP = 0x680,
    CSR_COUNTERS = 0xC00,
    CSR_VL = 0xC20,
    CSRS = 0x1000
};

#define SSTATUS_UNITS   (MSTATUS_FS | MSTATUS_VS)
#define SSTATUS_FREE    (MSTATUS_SPIE | MSTATUS_SPP | BIT(18) | BIT(19))
#define SATP_SV39       (8UL << 60)
#define SATP_ASID       (0xFFFFUL << 44)
#define GIGAPAGE(index) ((index) << 28 | 0xCFUL)

/* In QEMU these bits of hvip are mip's. */
#define NOT_OF_HVIP 0x3BBBUL

/* In state_access.S. */
extern const uint64_t csr_readers[CSRS], csr_writers[CSRS];
void floats_fill(uint64_t seed);
void floats_take(uint64_t *floats);
void vectors_fill(uint64_t seed);
void vectors_take(uint64_t *vectors);

static uint16_t found[STATE_CSRS_MAX];
static size_t found_count;
static bool has_vectors;
static uint64_t trap_handler;
static uint64_t page_table[512] __attribute__((aligned(PAGE_SIZE)));

/*
 * Counters move by themselves, and the firmware may stop them. Indirect registers and top
 * interrupts are windows on other state.
 */
static bool is_state(unsigned csr)
{
    unsigned supervisor = csr >> 8 == 2 ? csr - 0x100 : csr;

    return (csr >> 8 & 3) != 3 && !(csr >= CSR_COUNTERS && csr < CSR_VL) &&
           csr != CSR_SCOUNTINHIBIT && !(supervisor > 0x150 && supervisor <= 0x15C);
}

void state_discover(void)
{
    csr_set(sstatus, SSTATUS_UNITS);
    found_count = 0;
    for (unsigned csr = 0; csr < CSRS && found_count < STATE_CSRS_MAX; csr++)
        if (is_state(csr) && attempt((uint64_t)&csr_readers[csr], 0, 0).cause == NO_TRAP)
            found[found_count++] = csr;
    has_vectors = attempt((uint64_t)&csr_readers[CSR_VL], 0, 0).cause == NO_TRAP;
    trap_handler = csr_read(stvec);
    page_table[0] = GIGAPAGE(0);
    page_table[2] = GIGAPAGE(2UL);
}

/* The seed's last byte comes from its first, so that a seed and its inverse differ in every bit. */
static uint64_t value_for(unsigned csr, uint64_t seed)
{
    uint64_t value = (seed & ~0xFFUL) | (uint8_t)(seed >> 56 ^ csr ^ csr >> 8);

    switch (csr) {
    case CSR_SSTATUS:
        return (csr_read(sstatus) & ~SSTATUS_FREE) | (value & SSTATUS_FREE);
    case CSR_SATP:
        return SATP_SV39 | (value & SATP_ASID) | (uint64_t)page_table / PAGE_SIZE;
    case CSR_VSATP:
    case CSR_HGATP:
        return SATP_SV39 | value >> 4;
    /* An interrupt that is both enabled and pending would leave an enclave no turn. */
    case CSR_SIE:
        return value & BIT(IRQ_S_EXTERNAL);
    case CSR_SIP:
        return value & BIT(IRQ_S_SOFTWARE);
    case CSR_HVIP:
    case CSR_VSIP:
        return value & ~NOT_OF_HVIP;
    /* Unlike hvien, or every bit that can be written would be set. */
    case CSR_VSIE:
        return value >> 1;
    case CSR_VSTART:
        return value & 7;
    default:
        return value;
    }
}

void state_fill(uint64_t seed)
{
    floats_fill(seed);
    if (has_vectors)
        vectors_fill(seed);
    /* Twice, since some CSRs decide which bits of others can be written. */
    for (size_t i = 0; i < 2 * found_count; i++) {
        unsigned csr = found[i % found_count];

        if (csr < CSR_COUNTERS)
            ((void (*)(uint64_t)) & csr_writers[csr])(value_for(csr, seed));
    }
    instruction("sfence.vma");
}

void state_rest(void)
{
    csr_write(stvec, trap_handler);
    csr_write(satp, 0);
}

void state_take(struct snapshot *snapshot)
{
    for (size_t i = 0; i < found_count; i++) {
        snapshot->csrs[i].number = found[i];
        snapshot->csrs[i].value = ((uint64_t(*)(void)) & csr_readers[found[i]])();
        if (found[i] == CSR_HVIP)
            snapshot->csrs[i].value &= ~NOT_OF_HVIP;
    }
    floats_take(snapshot->floats);
    if (has_vectors)
        vectors_take(snapshot->vectors);
}

void state_call(struct snapshot *before, struct snapshot *after, uint64_t seed, uint64_t extension,
                uint64_t function, uint64_t first, uint64_t second)
{
    uint64_t *registers = before->registers;

    for (unsigned i = 1; i < 32; i++)
        registers[i] = seed ^ i;
    registers[10] = first;
    registers[11] = second;
    registers[16] = function;
    registers[17] = extension;
    for (unsigned i = 0; i < 32; i++)
        after->registers[i] = registers[i];
    /* ecall_with leaves this there. */
    csr_write(sscratch, registers[2]);
    state_take(before);
    ecall_with(after->registers);
    state_take(after);
}

void state_report(const char *name, const struct snapshot *snapshot)
{
    report_words(name, (const uint64_t *)snapshot, sizeof(*snapshot) / sizeof(uint64_t));
}
