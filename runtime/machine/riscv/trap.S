/* SPDX-License-Identifier: BSD-2-Clause */
/* Between a program and the runtime, and between the runtime's stacks. */
#define SSTATUS_SIE   0x2
#define SSTATUS_SPP   0x100
#define RUNTIME_STACK 256 /* in struct user_registers */
#define SAVED_SIZE    112 /* as struct saved in machine.c */

.macro each_but_sp operation
    .irp n, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
    \operation x\n, 8 * \n(sp)
    .endr
.endm

.macro each_saved operation
    \operation ra, 96(sp)
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
    \operation s\n, 8 * \n(sp)
    .endr
.endm

/*
 * sscratch points to the program's registers from here to its next trap, and is zero otherwise.
 * An interrupt is dropped while SIE is clear. So `attention` is read after SIE is set, and an
 * interrupt between that and the sret counts as one of the program, whose registers are intact.
 */
    .text
    .global machine_run_user
machine_run_user:
    addi sp, sp, -SAVED_SIZE
    each_saved sd
    sd sp, RUNTIME_STACK(a0)
    mv sp, a0
    ld t0, 0(sp)
    /* Ends any reservation, which may be another thread's. If it succeeds, it changes nothing. */
    sc.d zero, t0, (sp)
    csrw sepc, t0
    csrw sscratch, sp
    csrsi sstatus, SSTATUS_SIE
    lw t0, (a1)
    bnez t0, 2f
    each_but_sp ld
    ld sp, 16(sp)
    sret
2:  csrci sstatus, SSTATUS_SIE
    csrw sscratch, zero
    li a0, -1
    j 3f

    .balign 4
    .global machine_trap
machine_trap:
    csrrw sp, sscratch, sp
    beqz sp, 5f
    sd t0, RUNTIME_STACK + 8(sp)
    csrr t0, sstatus
    andi t0, t0, SSTATUS_SPP
    bnez t0, 4f
    ld t0, RUNTIME_STACK + 8(sp)
    each_but_sp sd
    csrrw t0, sscratch, zero
    sd t0, 16(sp)
    csrr t0, sepc
    sd t0, 0(sp)
    csrr a0, scause
    csrr a1, stval
3:  ld sp, RUNTIME_STACK(sp)
    j resume

4:  csrc sstatus, t0
    csrr t0, scause
    bltz t0, 2b
5:  lla sp, stack_top
    tail machine_fault

    .global machine_switch
machine_switch:
    addi sp, sp, -SAVED_SIZE
    each_saved sd
    sd sp, (a0)
    ld sp, (a1)
resume:
    each_saved ld
    addi sp, sp, SAVED_SIZE
    ret

/* Where a prepared continuation starts. */
    .global machine_begin
machine_begin:
    mv a0, s1
    jr s0

/* Where an added context starts, with its continuation in a0. */
    .balign 4
    .global machine_begin_cpu
machine_begin_cpu:
    ld sp, (a0)
    call machine_set_up_cpu
    j resume
