/* SPDX-License-Identifier: BSD-2-Clause */
/* The entries of a supervisor-mode payload: the boot hart's, the other harts' and the enclave's. */
    .section .text.start, "ax"
    .globl _start, idle_start, enclave_code, enclave_code_end
_start:
    rdinstret a1
    lla t0, trap
    csrw stvec, t0
    lla sp, stack_top
    j start

    .balign 4
trap:
    lla a0, trap_message
    j fail

/* Counts itself in, then sleeps through each software interrupt. */
idle_start:
    li t0, 1
    lla t1, idle_harts
    amoadd.w zero, t0, (t1)
    csrwi sie, 2
1:  csrci sip, 2
    wfi
    j 1b

/* Serves a struct order in the shared buffer: makes the call, if any, then stops for the host. */
enclave_code:
    mv s0, a6
    ld a7, 0(s0)
    ld s1, 8(s0)
1:  li a0, 1
    mv a6, s1
    ecall
    ld a6, 16(s0)
    beqz a6, 1b
    ld a0, 24(s0)
    ld a1, 32(s0)
    ld a2, 40(s0)
    ecall
    sd a0, 48(s0)
    j 1b
enclave_code_end:

trap_message:
    .string "unexpected trap"

    .bss
    .balign 16
    .skip 0x4000
stack_top:
    .globl idle_harts
idle_harts:
    .skip 4
