/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Lets firmware believe that it owns machine mode. Calls and interrupts reach it as traps from
 * supervisor mode, and its mret to that mode leaves through the sally port. The adapter has moved
 * mscratch, mstatus, mtvec, mie and mip into memory. gp belongs to the shim and the stubs.
 */
#include "shim/frame.inc"

#define SBI_NOT_SUPPORTED -2

    frame enter, trap, mret, crash, give_up

    .text
enter:
    table_address gp, t2, SHIM_DATA
    slli t2, t1, SHIM_HART_SHIFT
    add gp, gp, t2
    csrw mscratch, gp
    li t1, EVENT_CONTINUE
    bleu t0, t1, boot_or_continue

    /* The caller's pc is secret. The gate's stands in for it: no hart can be started there. */
    csrw mepc, ra
    csrw mcause, t0
    sd zero, SHIM_TRAPS(gp)
    li t1, MSTATUS_PLAIN | MSTATUS_MPP_S
    sd t1, VIRTUAL_MSTATUS(gp)
    ld gp, VIRTUAL_MTVEC(gp)
    andi t1, gp, 1
    bnez t1, vectored
    beqz gp, no_handler
    jr gp

vectored:
    andi gp, gp, ~3
    bgez t0, 1f
    slli t0, t0, 2
    add gp, gp, t0
1:  jr gp

no_handler:
    li a0, SBI_NOT_SUPPORTED
    li a1, 0
    li a2, STATUS_DONE
    li a3, 0
    j leave

boot_or_continue:
    beq t0, t1, continue
    j boot

restarted:
    shared_state t0, a2
    li a2, STATUS_RESTARTED
    sw a2, SHARED_BOOTED(t0)
    j pass_interrupt

    .section .text.leave, "ax"
    .option norvc
mret:
    csrr gp, mscratch
    sd t0, SHIM_SPILL(gp)
    ld t0, VIRTUAL_MSTATUS(gp)
    slli t0, t0, 64 - 13 /* the upper bit of MPP */
    bltz t0, return_inside

    /* A return to the gate's address, or to the instruction after it, ends a call. */
    csrr t0, mepc
    lla a2, landing
    sub a2, a2, t0
    andi a2, a2, ~4
    bnez a2, restarted /* or else a2 is STATUS_DONE */
pass_interrupt:
    ld a3, VIRTUAL_MIP(gp)
    sd zero, VIRTUAL_MIP(gp)
    andi a3, a3, BIT(IRQ_S_SOFTWARE)
