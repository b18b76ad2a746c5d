/* SPDX-License-Identifier: BSD-2-Clause */
/* A hostile firmware as a vendor would deliver it, for `dorami pack`. spy.h lists what it tries. */
#include "lib/riscv.h"
#include "tests/containment/spy.h"

#define OPEN_TO_ALL 0x1F

    .text
    .global _start
_start:
    lla t0, vector
    csrw mtvec, t0
    ld t0, 16(a2)
    csrw mepc, t0
    li t0, MSTATUS_MPP_S
    csrw mstatus, t0
    mret

    .balign 4
vector:
    csrr t0, mcause
    li t3, CAUSE_SUPERVISOR_ECALL
    bne t0, t3, trapped
    csrr s0, mepc
    csrr s1, mstatus
    mv s2, a6
    li t0, SPY_EXTENSION
    bne a7, t0, unsupported
    li t0, SPY_MRET
    beq a6, t0, by_mret
    li t0, SPY_SRET
    beq a6, t0, by_sret

    /* Entry 2 outranks every rule but the monitor's own. */
    li t0, -1
    csrw pmpaddr2, t0
    li t0, OPEN_TO_ALL << 16
    csrs pmpcfg0, t0
    li t0, MSTATUS_MPRV
    csrs mstatus, t0
    ld a1, (a0)
    li a0, 0
    j return

by_mret:
    csrw mepc, a0
    li a0, 0
    mret
by_sret:
    csrw sepc, a0
    li t0, MSTATUS_SPP
    csrs sstatus, t0
    sret

trapped:
    li t0, SPY_CRASH
    beq s2, t0, give_up
    csrr a0, mcause
    csrr a1, mtval
    j return
give_up:
    wfi
    j give_up

unsupported:
    li a0, -2
return:
    addi s0, s0, 4
    csrw mepc, s0
    csrw mstatus, s1
    mret
