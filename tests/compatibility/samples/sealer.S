/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The source of `sealer`, which is kept as it was built, since sealed data depends on each of its
 * bytes. It unseals its input if that starts with a D, and otherwise seals it.
 */
#include <dorami/enclave_calls.h>

    .global _start
_start:
    addi s0, sp, -1024
    addi s1, sp, -2048
    li a0, 0
    mv a1, s0
    li a2, 512
    li a7, 63 /* read */
    ecall
    mv a3, a0
    mv a2, s0
    li a1, 1024
    mv a0, s1
    lbu t0, (s0)
    li t1, 'D'
    li a7, DORAMI_CALL_SEAL
    bne t0, t1, 1f
    li a7, DORAMI_CALL_UNSEAL
1:  ecall
    bltz a0, 2f
    mv a2, a0
    mv a1, s1
    li a0, 1
    li a7, 64 /* write */
    ecall
    li a0, 0
2:  li a7, 93 /* exit */
    ecall
