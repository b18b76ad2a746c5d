/* SPDX-License-Identifier: BSD-2-Clause */
/* Fields of RISC-V instructions, and the few instructions that the adapter writes. */
#ifndef CLI_ADAPTER_ENCODING_H
#define CLI_ADAPTER_ENCODING_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/riscv.h"

enum opcode {
    OPCODE_LOAD = 0x03,
    OPCODE_LOAD_FLOAT = 0x07,
    OPCODE_IMMEDIATE = 0x13,
    OPCODE_AUIPC = 0x17,
    OPCODE_IMMEDIATE_32 = 0x1B,
    OPCODE_STORE = 0x23,
    OPCODE_STORE_FLOAT = 0x27,
    OPCODE_ATOMIC = 0x2F,
    OPCODE_REGISTER = 0x33,
    OPCODE_LUI = 0x37,
    OPCODE_REGISTER_32 = 0x3B,
    OPCODE_BRANCH = 0x63,
    OPCODE_JALR = 0x67,
    OPCODE_JAL = 0x6F,
};

enum {
    ZERO = 0,
    GP = 3,
    T0 = 5,
    A0 = 10,
    A1 = 11,
    A2 = 12
};

/* The funct3 of c.j. Those of c.beqz and c.bnez follow it. */
#define COMPRESSED_JUMP 5

enum csr_operation {
    CSR_SWAP = 1,
    CSR_SET,
    CSR_CLEAR,
    CSR_IMMEDIATE
};

enum atomic_operation {
    ATOMIC_SWAP = 1,
    ATOMIC_LOAD = 2,
    ATOMIC_OR = 8,
    ATOMIC_AND = 12
};

#define INSTRUCTION_MRET    0x30200073
#define INSTRUCTION_WFI     0x10500073
#define INSTRUCTION_NOP     0x00000013
#define INSTRUCTION_ILLEGAL 0
#define COMPRESSED_NOP      0x0001

static inline unsigned instruction_size(uint8_t first_byte)
{
    return (first_byte & 3) == 3 ? 4 : 2;
}

static inline uint32_t bits(uint32_t word, unsigned highest, unsigned lowest)
{
    return word >> lowest & UINT32_MAX >> (31 - highest + lowest);
}

static inline int32_t sign_extend(uint32_t value, unsigned width)
{
    return (int32_t)(value << (32 - width)) >> (32 - width);
}

#define OPCODE(word) bits(word, 6, 0)
#define RD(word)     bits(word, 11, 7)
#define FUNCT3(word) bits(word, 14, 12)
#define RS1(word)    bits(word, 19, 15)
#define RS2(word)    bits(word, 24, 20)
#define CSR(word)    bits(word, 31, 20)

static inline int32_t immediate_i(uint32_t word)
{
    return sign_extend(bits(word, 31, 20), 12);
}

static inline int32_t immediate_s(uint32_t word)
{
    return sign_extend(bits(word, 31, 25) << 5 | RD(word), 12);
}

static inline int32_t immediate_u(uint32_t word)
{
    return (int32_t)(word & 0xFFFFF000);
}

static inline int32_t immediate_b(uint32_t word)
{
    return sign_extend(bits(word, 31, 31) << 12 | bits(word, 7, 7) << 11 | bits(word, 30, 25) << 5 |
                           bits(word, 11, 8) << 1,
                       13);
}

static inline int32_t immediate_j(uint32_t word)
{
    return sign_extend(bits(word, 31, 31) << 20 | bits(word, 19, 12) << 12 |
                           bits(word, 20, 20) << 11 | bits(word, 30, 21) << 1,
                       21);
}

static inline int32_t immediate_cj(uint32_t word)
{
    return sign_extend(bits(word, 12, 12) << 11 | bits(word, 8, 8) << 10 | bits(word, 10, 9) << 8 |
                           bits(word, 6, 6) << 7 | bits(word, 7, 7) << 6 | bits(word, 2, 2) << 5 |
                           bits(word, 11, 11) << 4 | bits(word, 5, 3) << 1,
                       12);
}

static inline int32_t immediate_cb(uint32_t word)
{
    return sign_extend(bits(word, 12, 12) << 8 | bits(word, 6, 5) << 6 | bits(word, 2, 2) << 5 |
                           bits(word, 11, 10) << 3 | bits(word, 4, 3) << 1,
                       9);
}

/* Where a direct jump, call or branch goes, counted from itself. False for any other instruction.
 */
static inline bool direct_target(int32_t *distance, uint32_t word)
{
    unsigned compressed = bits(word, 1, 0) == 1 ? bits(word, 15, 13) : 0;

    if (OPCODE(word) == OPCODE_JAL)
        *distance = immediate_j(word);
    else if (OPCODE(word) == OPCODE_BRANCH)
        *distance = immediate_b(word);
    else if (compressed == COMPRESSED_JUMP)
        *distance = immediate_cj(word);
    else if (compressed > COMPRESSED_JUMP)
        *distance = immediate_cb(word);
    else
        return false;
    return true;
}

static inline bool is_csr_access(uint32_t word)
{
    return OPCODE(word) == OPCODE_SYSTEM && FUNCT3(word) % CSR_IMMEDIATE != 0;
}

static inline bool is_plain_jump(uint32_t word)
{
    return bits(word, 11, 0) == OPCODE_JAL ||
           (bits(word, 1, 0) == 1 && bits(word, 15, 13) == COMPRESSED_JUMP);
}

static inline uint32_t encode_i(unsigned opcode, unsigned funct3, unsigned rd, unsigned rs1,
                                int32_t immediate)
{
    return (uint32_t)immediate << 20 | rs1 << 15 | funct3 << 12 | rd << 7 | opcode;
}

static inline uint32_t encode_addi(unsigned rd, unsigned rs1, int32_t immediate)
{
    return encode_i(OPCODE_IMMEDIATE, 0, rd, rs1, immediate);
}

static inline uint32_t encode_not(unsigned rd)
{
    return encode_i(OPCODE_IMMEDIATE, 4, rd, rd, -1);
}

static inline uint32_t encode_add(unsigned rd, unsigned rs1, unsigned rs2)
{
    return encode_i(OPCODE_REGISTER, 0, rd, rs1, (int32_t)rs2);
}

static inline uint32_t encode_or(unsigned rd, unsigned rs1, unsigned rs2)
{
    return encode_i(OPCODE_REGISTER, 6, rd, rs1, (int32_t)rs2);
}

static inline uint32_t encode_csrr(unsigned rd, unsigned csr)
{
    return encode_i(OPCODE_SYSTEM, CSR_SET, rd, ZERO, (int32_t)csr);
}

static inline uint32_t encode_ld(unsigned rd, unsigned base, int32_t offset)
{
    return encode_i(OPCODE_LOAD, 3, rd, base, offset);
}

static inline uint32_t encode_lbu(unsigned rd, unsigned base, int32_t offset)
{
    return encode_i(OPCODE_LOAD, 4, rd, base, offset);
}

static inline uint32_t encode_store(unsigned width, unsigned source, unsigned base, uint32_t offset)
{
    return encode_i(OPCODE_STORE, width, bits(offset, 4, 0), base,
                    (int32_t)(bits(offset, 11, 5) << 5 | source));
}

static inline uint32_t encode_sd(unsigned source, unsigned base, uint32_t offset)
{
    return encode_store(3, source, base, offset);
}

static inline uint32_t encode_sb(unsigned source, unsigned base, uint32_t offset)
{
    return encode_store(0, source, base, offset);
}

static inline uint32_t encode_atomic(enum atomic_operation operation, unsigned rd, unsigned base,
                                     unsigned source)
{
    return encode_i(OPCODE_ATOMIC, 3, rd, base, (int32_t)(operation << 7 | source));
}

/* A branch over the next instruction. */
static inline uint32_t encode_skip(unsigned condition, unsigned rs1, unsigned rs2)
{
    return encode_i(OPCODE_BRANCH, condition, 8, rs1, (int32_t)rs2);
}

static inline uint32_t encode_jump(uint32_t offset)
{
    return bits(offset, 20, 20) << 31 | bits(offset, 10, 1) << 21 | bits(offset, 11, 11) << 20 |
           bits(offset, 19, 12) << 12 | OPCODE_JAL;
}

/* Whether a jump to the middle of this instruction would find the start of a system instruction. */
static inline bool hides_system_opcode(uint32_t word)
{
    return OPCODE(word >> 16) == OPCODE_SYSTEM;
}

#endif
