/* SPDX-License-Identifier: BSD-2-Clause */
/* bundle_hash, with the state in registers from the block's first byte to its last. */
#ifdef __riscv
#include "lib/crypto/keccak_riscv.inc"

#define BLOCK_SIZE 4096
#define RATE       168
#define REST       (BLOCK_SIZE % RATE)

#define RATE_LANES ROW_0, ROW_1, ROW_2, ROW_3, t3
/* The lanes that the block's last REST bytes reach, the one after them, and the rate's last. */
#define REST_LANES  ROW_0, a5, a6, a7
#define DOMAIN_LANE s0
#define LAST_LANE   t3

#define DIGEST         (FRAME_SIZE + 0)
#define DOMAIN         (FRAME_SIZE + 8)
#define INPUT          (FRAME_SIZE + 16)
#define REST_START     (FRAME_SIZE + 24)
#define FIRST_CONSTANT (FRAME_SIZE + 32)
#define WHOLE_FRAME    (FRAME_SIZE + 48)

/* From t0. */
.macro absorb lanes:vararg
    .set offset, 0
    .irp lane, \lanes
        ld t1, offset(t0)
        xor \lane, \lane, t1
        .set offset, offset + 8
    .endr
.endm

.macro sponge with_zbb
    ld t0, INPUT(sp)
4:  absorb RATE_LANES
5:  addi t0, t0, RATE
    sd t0, INPUT(sp)
    ld t0, FIRST_CONSTANT(sp)
    sd t0, NEXT_CONSTANT(sp)
    rounds \with_zbb
    ld t0, INPUT(sp)
    ld t1, REST_START(sp)
    bltu t0, t1, 4b
    bne t0, t1, .Lsqueeze
    absorb REST_LANES
    ld t1, DOMAIN(sp)
    xor DOMAIN_LANE, DOMAIN_LANE, t1
    li t1, 1 << 63
    xor LAST_LANE, LAST_LANE, t1
    j 5b
.endm

    .section .text.bundle_hash, "ax"
    .globl bundle_hash
    .type bundle_hash, @function
bundle_hash:
    addi sp, sp, -WHOLE_FRAME
    transfer sd, sp, PRESERVED
    sd a0, DIGEST(sp)
    addi a2, a2, 1
    sd a2, DOMAIN(sp)
    sd a1, INPUT(sp)
    li t0, BLOCK_SIZE - REST
    add t0, t0, a1
    sd t0, REST_START(sp)
    lla t0, keccak_round_constants + 12 * 8
    sd t0, FIRST_CONSTANT(sp)
    addi t0, t0, 12 * 8
    sd t0, CONSTANTS_END(sp)
    mv t2, a3
    .irp lane, ROW_0, ROW_1, ROW_2, ROW_3, ROW_4
        li \lane, 0
    .endr
    bnez t2, 2f
    sponge 0

    .option push
    .option arch, +zbb
2:  sponge 1
    .option pop

.Lsqueeze:
    /* The digest need not be aligned. */
    ld t0, DIGEST(sp)
    .irp lane, a0, a1, a2, a3
        .rept 8
            sb \lane, (t0)
            srli \lane, \lane, 8
            addi t0, t0, 1
        .endr
    .endr
    transfer ld, sp, PRESERVED
    addi sp, sp, WHOLE_FRAME
    ret
    .size bundle_hash, . - bundle_hash
#endif

#if __STDC_HOSTED__
    .section .note.GNU-stack, "", %progbits
#endif
