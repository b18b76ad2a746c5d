/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Keccak's rounds with the whole state in registers, with Zbb and without. The steps have their
 * names from FIPS 202, section 3.2. t0, t1 and t2 are scratch.
 */
#define ROW_0 a0, a1, a2, a3, a4
#define ROW_1 a5, a6, a7, s0, s1
#define ROW_2 s2, s3, s4, s5, s6
#define ROW_3 s7, s8, s9, s10, s11
#define ROW_4 t3, t4, t5, t6, ra

#define COLUMN_0 a0, a5, s2, s7, t3
#define COLUMN_1 a1, a6, s3, s8, t4
#define COLUMN_2 a2, a7, s4, s9, t5
#define COLUMN_3 a3, s0, s5, s10, t6
#define COLUMN_4 a4, s1, s6, s11, ra

/* pi moves each of these lanes to the one before it, and the first to the last. */
#define PI_CYCLE a6, s1, t5, s6, t3, a2, s4, s5, s11, t6, s7, a4, \
                 ra, t4, s0, s8, a5, a3, s10, s9, s3, a7, s2, a1

#define PRESERVED ra, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11

/* The frame, after the preserved registers. */
#define STATE         104
#define NEXT_CONSTANT 112
#define CONSTANTS_END 120
#define PARITY_0      128
#define PARITY_2      136
#define PARITY_3      144
#define PARITY_4      152
#define FRAME_SIZE    160

.macro transfer instruction, base, registers:vararg
    .set offset, 0
    .irp register, \registers
        \instruction \register, offset(\base)
        .set offset, offset + 8
    .endr
.endm

/* Without Zbb, this overwrites t2. */
.macro rotate_left to, from, count
    .if zbb
        rori \to, \from, 64 - \count
    .else
        srli t2, \from, 64 - \count
        slli \to, \from, \count
        or \to, \to, t2
    .endif
.endm

/* to = left & ~right */
.macro and_not to, left, right
    .if zbb
        andn \to, \left, \right
    .else
        not \to, \right
        and \to, \to, \left
    .endif
.endm

.macro parity to, first, second, others:vararg
    xor \to, \first, \second
    .irp lane, \others
        xor \to, \to, \lane
    .endr
.endm

/* Adds the parities of its two neighbours to a column. Only the right one survives. */
.macro mix_column left, right, column:vararg
    .if zbb
        rori t2, \right, 63
    .else
        srli t2, \right, 63
        xor \left, \left, t2
        slli t2, \right, 1
    .endif
    xor \left, \left, t2
    .irp lane, \column
        xor \lane, \lane, \left
    .endr
.endm

/* In this order, each column's right neighbour is the next one's left. */
.macro theta
    parity t0, COLUMN_0
    sd t0, PARITY_0(sp)
    parity t0, COLUMN_2
    sd t0, PARITY_2(sp)
    parity t0, COLUMN_3
    sd t0, PARITY_3(sp)
    parity t0, COLUMN_4
    sd t0, PARITY_4(sp)
    parity t1, COLUMN_1
    mix_column t0, t1, COLUMN_0
    ld t0, PARITY_3(sp)
    mix_column t1, t0, COLUMN_2
    ld t1, PARITY_0(sp)
    mix_column t0, t1, COLUMN_4
    ld t0, PARITY_2(sp)
    mix_column t1, t0, COLUMN_1
    ld t1, PARITY_4(sp)
    mix_column t0, t1, COLUMN_3
.endm

/* The lane at step n of the cycle turns by n(n + 1)/2 bits. */
.macro rho_and_pi step, to, from, others:vararg
    rotate_left \to, \from, ((\step) * (\step + 1) / 2 % 64)
    .ifnb \others
        rho_and_pi (\step - 1), \from, \others
    .endif
.endm

.macro chi x0, x1, x2, x3, x4
    and_not t0, \x1, \x0
    and_not t1, \x0, \x4
    and_not t2, \x2, \x1
    xor \x0, \x0, t2
    and_not t2, \x3, \x2
    xor \x1, \x1, t2
    and_not t2, \x4, \x3
    xor \x2, \x2, t2
    xor \x3, \x3, t1
    xor \x4, \x4, t0
.endm

.macro rounds with_zbb
    .set zbb, \with_zbb
1:  theta
    rho_and_pi 24, t0, PI_CYCLE
    mv a1, t0
    chi ROW_0
    chi ROW_1
    chi ROW_2
    chi ROW_3
    chi ROW_4
    /* iota */
    ld t0, NEXT_CONSTANT(sp)
    ld t1, (t0)
    xor a0, a0, t1
    addi t0, t0, 8
    sd t0, NEXT_CONSTANT(sp)
    ld t1, CONSTANTS_END(sp)
    bne t0, t1, 1b
.endm
