/* SPDX-License-Identifier: BSD-2-Clause */
/* Between the program and the runtime. The runtime never touches a program's address itself. */
#define SSTATUS_SPP 0x100

.macro each_but_sp operation
    .irp n, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
    \operation x\n, 8 * \n(sp)
    .endr
.endm

    .text
    .balign 4
    .global machine_trap
machine_trap:
    csrw sscratch, sp
    lla sp, registers
    each_but_sp sd
    csrr t0, sscratch
    sd t0, 16(sp)
    csrr t0, sepc
    sd t0, 0(sp)
    lla sp, stack_top
    csrr t0, sstatus
    andi t0, t0, SSTATUS_SPP
    beqz t0, 1f
    tail machine_fault
1:  csrr a0, scause
    csrr a1, stval
    call runtime_trap

    .global machine_resume
machine_resume:
    lla sp, registers
    ld t0, 0(sp)
    csrw sepc, t0
    each_but_sp ld
    ld sp, 16(sp)
    sret
