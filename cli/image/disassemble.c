/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/disassemble.h"

#include <stdio.h>

#include "cli/adapter/encoding.h"
#include "cli/cli.h"

static const char *const registers[32] = {"zero", "ra", "sp",  "gp",  "tp", "t0", "t1", "t2",
                                          "s0",   "s1", "a0",  "a1",  "a2", "a3", "a4", "a5",
                                          "a6",   "a7", "s2",  "s3",  "s4", "s5", "s6", "s7",
                                          "s8",   "s9", "s10", "s11", "t3", "t4", "t5", "t6"};

/* Where there are several, each name takes its index. */
static const struct csr_name {
    uint16_t first;
    uint16_t count;
    const char *name;
} csr_names[] = {
    {0x015, 1, "seed"},       {0x100, 1, "sstatus"},    {0x104, 1, "sie"},
    {0x105, 1, "stvec"},      {0x106, 1, "scounteren"}, {0x10A, 1, "senvcfg"},
    {0x140, 1, "sscratch"},   {0x141, 1, "sepc"},       {0x142, 1, "scause"},
    {0x143, 1, "stval"},      {0x144, 1, "sip"},        {0x14D, 1, "stimecmp"},
    {0x180, 1, "satp"},       {0x200, 1, "vsstatus"},   {0x280, 1, "vsatp"},
    {0x300, 1, "mstatus"},    {0x301, 1, "misa"},       {0x302, 1, "medeleg"},
    {0x303, 1, "mideleg"},    {0x304, 1, "mie"},        {0x305, 1, "mtvec"},
    {0x306, 1, "mcounteren"}, {0x30A, 1, "menvcfg"},    {0x30C, 4, "mstateen"},
    {0x344, 1, "mip"},        {0x34A, 1, "mtinst"},     {0x34B, 1, "mtval2"},
    {0x350, 1, "miselect"},   {0x351, 1, "mireg"},      {0x3A0, 16, "pmpcfg"},
    {0x3B0, 64, "pmpaddr"},   {0x600, 1, "hstatus"},    {0x680, 1, "hgatp"},
    {0x744, 1, "mnstatus"},   {0x747, 1, "mseccfg"},    {0x7A0, 1, "tselect"},
    {0x7A1, 1, "tdata1"},     {0x7A2, 1, "tdata2"},     {0x7A3, 1, "tdata3"},
    {0xFB0, 1, "mtopi"},
};

static const struct plain_instruction {
    uint32_t word;
    const char *name;
} plain_instructions[] = {
    {0x10200073, "sret"}, {INSTRUCTION_MRET, "mret"}, {0x70200073, "mnret"}, {0x7B200073, "dret"}};

static void name_csr(char *text, size_t size, unsigned csr)
{
    snprintf(text, size, "0x%03x", csr);
    for (const struct csr_name *at = csr_names; at < csr_names + COUNT_OF(csr_names); at++) {
        if (at->count == 1 && csr == at->first)
            snprintf(text, size, "%s", at->name);
        else if (csr - at->first < at->count)
            snprintf(text, size, "%s%u", at->name, csr - at->first);
    }
}

static void disassemble_csr_access(char text[DISASSEMBLY_SIZE], uint32_t word)
{
    char operation = " wsc"[FUNCT3(word) % CSR_IMMEDIATE];
    const char *suffix = FUNCT3(word) & CSR_IMMEDIATE ? "i" : "";
    char operand[8];
    char csr[20];

    name_csr(csr, sizeof(csr), CSR(word));
    if (*suffix)
        snprintf(operand, sizeof(operand), "%u", RS1(word));
    else
        snprintf(operand, sizeof(operand), "%s", registers[RS1(word)]);
    if (FUNCT3(word) == CSR_SET && RS1(word) == ZERO)
        snprintf(text, DISASSEMBLY_SIZE, "csrr %s, %s", registers[RD(word)], csr);
    else if (RD(word) == ZERO)
        snprintf(text, DISASSEMBLY_SIZE, "csr%c%s %s, %s", operation, suffix, csr, operand);
    else
        snprintf(text, DISASSEMBLY_SIZE, "csrr%c%s %s, %s, %s", operation, suffix,
                 registers[RD(word)], csr, operand);
}

void disassemble(char text[DISASSEMBLY_SIZE], uint32_t word)
{
    snprintf(text, DISASSEMBLY_SIZE, ".word 0x%08x", word);
    if (OPCODE(word) == OPCODE_SYSTEM && FUNCT3(word) % CSR_IMMEDIATE != 0)
        disassemble_csr_access(text, word);
    for (size_t i = 0; i < COUNT_OF(plain_instructions); i++)
        if (word == plain_instructions[i].word)
            snprintf(text, DISASSEMBLY_SIZE, "%s", plain_instructions[i].name);
}
