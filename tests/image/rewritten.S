/* SPDX-License-Identifier: BSD-2-Clause */
/* Firmware that checks what each kind of rewritten instruction does. s11 counts the checks. */
#include "tests/image/firmware.inc"

.macro expect register, value
    addi s11, s11, 1
    li a6, \value
    bne \register, a6, failed
.endm

.macro expect_address register, label
    addi s11, s11, 1
    lla a6, \label
    bne \register, a6, failed
.endm

.macro check_csr csr
    li s2, 0x28
    csrw \csr, s2
    li t0, 0x88
    csrrw t0, \csr, t0
    expect t0, 0x28
    li t1, 0x80
    csrrc t0, \csr, t1
    expect t0, 0x88
    expect t1, 0x80
    li t0, 0x20
    csrrs s2, \csr, t0
    expect s2, 0x08
    csrrci s2, \csr, 8
    expect s2, 0x28
    expect t0, 0x20
    csrc \csr, t0
    expect t0, 0x20
    csrsi \csr, 8
    csrrwi t0, \csr, 0
    expect t0, 0x08
    csrr s2, \csr
    expect s2, 0
.endm

    .option norvc
    .irp csr, mscratch, mstatus, mtvec, mie, mip
    check_csr \csr
    .endr

    li t0, -1
    csrw pmpaddr0, t0
    csrrw t0, pmpaddr0, t0
    expect t0, 0
    csrr t0, medeleg
    csrw medeleg, zero
    csrr t1, medeleg
    sub t0, t0, t1
    expect t0, 0

    /* The upper half of each marked instruction has the SYSTEM opcode. */
    li t1, 100
    addi t0, t1, 7 /* marked */
    expect t0, 107
    li t2, 5
    sub t1, t1, t2 /* marked */
    expect t1, 95
    lui t1, 0x12730 /* marked */
    expect t1, 0x12730000
1:  auipc t0, 0x730 /* marked */
    li t1, 0x730000
    sub t0, t0, t1
    expect_address t0, 1b
    lla t1, variable
    sd t2, 0(t1) /* marked */
    ld t0, variable
    expect t0, 5
    li t1, 5
    bne t1, t2, failed /* marked */
    beq t1, t2, 1f     /* marked */
    j failed
1:  lla t1, 2f - 7
    jalr t0, 7(t1) /* marked */
1:  j failed
2:  expect_address t0, 1b
    csrwi mhpmevent7, 6 /* marked */
    csrrw t0, mhpmevent7, zero
    expect t0, 6

    /* An absent CSR traps to the firmware's own handler, which returns. */
    lla t0, handler
    csrw mtvec, t0
    li t0, 11
    li t1, 12
1:  csrr s2, tselect
    expect s3, 2
    expect_address s4, 1b
    expect s5, 0x1800
    expect t0, 11
    expect t1, 12

    /* The first float instruction gets the unit lent, with no trap. */
    li s3, 0
    li t0, 0x2000
    csrs mstatus, t0
    fcvt.d.l ft0, t0
    fcvt.l.d t1, ft0
    expect t1, 0x2000
    expect s3, 0

    jal t0, far /* marked */
back:
    print "all checks passed"
    csrw mtvec, zero
    start_next_stage

    .balign 4
handler:
    csrr s3, mcause
    csrr s4, mepc
    csrr s5, mstatus
    li s6, 0x1800
    and s5, s5, s6
    addi s6, s4, 4
    csrw mepc, s6
    mret

/* Shows s11 as the pc of a crash. */
failed:
    csrw mtvec, zero
    slli s11, s11, 8
    jr s11

    .option rvc
    .org back - 4 + 0x30806
far:
    lla a6, back
    sub t0, t0, a6
    beqz t0, 1f
    j failed
1:  j back

    .data
    .balign 8
variable:
    .dword 0
