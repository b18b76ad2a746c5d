/* SPDX-License-Identifier: BSD-2-Clause */
/* Serves the commands of tiny.h. The sum lies in the enclave's last word, which must start as 0. */
#include <dorami/sbi.h>

    .section .rodata
    .globl tiny_code, tiny_code_end
    .balign 4
tiny_code:
    mv s0, a6
    add s1, a1, a2
    li a7, DORAMI_SBI_EXTENSION
next:
    ld t0, 0(s0)
    ld a0, -8(s1)
    beqz t0, 1f
    li a6, DORAMI_SBI_EXIT
    li t1, 2
    bltu t0, t1, 2f
    beq t0, t1, next
    jr zero
1:  ld t0, 8(s0)
    add a0, a0, t0
    sd a0, -8(s1)
    sd a0, 8(s0)
    li a6, DORAMI_SBI_CALL_HOST
2:  ecall
    j next
tiny_code_end:

    .section .note.GNU-stack, "", @progbits
