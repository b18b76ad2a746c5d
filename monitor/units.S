/* SPDX-License-Identifier: BSD-2-Clause */
/* See units.h. */
#include "monitor/registers.inc"

    .option arch, +d, +v

.macro each_vector_group operation, base
    addi t0, \base, UNITS_VECTOR
    .irp n, 0, 8, 16, 24
    \operation v\n, (t0)
    add t0, t0, t1
    .endr
.endm

function units_switch
    li t0, MSTATUS_FS | MSTATUS_VS
    csrrs a2, mstatus, t0
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
    fsd f\n, 8 * \n(a0)
    fld f\n, 8 * \n(a1)
    .endr
    ld t0, UNITS_FCSR(a1)
    csrrw t0, fcsr, t0
    sd t0, UNITS_FCSR(a0)
    ld t0, platform + PLATFORM_VECTORS
    bnez t0, 1f
    mv a0, a2
    ret

1:  csrrw t0, vstart, zero
    sd t0, UNITS_VSTART(a0)
    csrr t0, vl
    sd t0, UNITS_VL(a0)
    csrr t0, vtype
    sd t0, UNITS_VTYPE(a0)
    ld t0, UNITS_VCSR(a1)
    csrrw t0, vcsr, t0
    sd t0, UNITS_VCSR(a0)

    /* A legal vtype first: some cores refuse whole-register moves without one. */
    vsetvli t1, zero, e8, m8, ta, ma
    each_vector_group vs8r.v, a0
    each_vector_group vl8re8.v, a1

    ld t0, UNITS_VL(a1)
    ld t1, UNITS_VTYPE(a1)
    vsetvl zero, t0, t1
    ld t0, UNITS_VSTART(a1)
    csrw vstart, t0
    mv a0, a2
    ret
