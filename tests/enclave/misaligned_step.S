/* SPDX-License-Identifier: BSD-2-Clause */
/* misaligned_step(x, floats, vectors): runs the instruction at misaligned_slot on that state. */
    .option arch, +v
    .option norelax

/* All but gp and tp, which a signal handler needs, and x31, which points to the state. */
.macro integers operation
    .irp n, 1, 2, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30
    \operation x\n, 8 * \n(x31)
    .endr
.endm

.macro units float, vector
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
    \float f\n, 8 * \n(a1)
    .endr
    vsetvli t1, zero, e8, m8, ta, ma
    addi t0, a2, 32
    .irp n, 0, 8, 16, 24
    \vector v\n, (t0)
    add t0, t0, t1
    .endr
.endm

    .text
    .global misaligned_step, misaligned_slot
misaligned_step:
    lla x31, kept
    integers sd
    units fld, vl8re8.v
    ld t0, 8(a2)
    ld t1, 16(a2)
    vsetvl zero, t0, t1
    ld t0, 0(a2)
    csrw vstart, t0
    mv x31, a0
    integers ld
misaligned_slot:
    .word 0
    integers sd
    lla x31, kept
    integers ld
    units fsd, vs8r.v
    ret

    .bss
    .balign 8
kept:
    .space 256
