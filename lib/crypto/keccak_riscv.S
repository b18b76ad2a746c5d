/* SPDX-License-Identifier: BSD-2-Clause */
/* Keccak-f[1600], assembled twice: with Zbb and without. */
#include "lib/crypto/keccak_riscv.inc"

    .section .text.keccak_permute, "ax"
    .globl keccak_permute
keccak_permute:
    addi sp, sp, -FRAME_SIZE
    transfer sd, sp, PRESERVED
    sd a0, STATE(sp)
    lla t0, keccak_round_constants
    sd t0, NEXT_CONSTANT(sp)
    addi t0, t0, 24 * 8
    sd t0, CONSTANTS_END(sp)
    mv t0, a0
    mv t1, a1
    transfer ld, t0, ROW_0, ROW_1, ROW_2, ROW_3, ROW_4
    bnez t1, 2f
    rounds 0
    j 3f

    .option push
    .option arch, +zbb
2:  rounds 1
    .option pop

3:  ld t0, STATE(sp)
    transfer sd, t0, ROW_0, ROW_1, ROW_2, ROW_3, ROW_4
    /* The state may be a secret. */
    .irp slot, PARITY_0, PARITY_2, PARITY_3, PARITY_4
        sd zero, \slot(sp)
    .endr
    transfer ld, sp, PRESERVED
    addi sp, sp, FRAME_SIZE
    ret
