/* SPDX-License-Identifier: BSD-2-Clause */
/* The float and vector registers, and the probes for what a hart has. */
#define SSTATUS_VECTORS_ON 0x600

    .option arch, +d, +v, +zbb

.macro function name
    .text
    .global \name
\name:
.endm

.macro each_float operation
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
    \operation f\n, 8 * \n(a0)
    .endr
.endm

.macro each_vector_group operation
    vsetvli t1, zero, e8, m8, ta, ma
    addi t0, a0, 32
    .irp n, 0, 8, 16, 24
    \operation v\n, (t0)
    add t0, t0, t1
    .endr
.endm

function machine_save_floats
    each_float fsd
    frcsr t0
    sd t0, 256(a0)
    ret

function machine_load_floats
    each_float fld
    lw t0, 256(a0)
    fscsr t0
    ret

function machine_save_vectors
    .set offset, 0
    .irp csr, vstart, vl, vtype, vcsr
    csrr t0, \csr
    sd t0, offset(a0)
    .set offset, offset + 8
    .endr
    each_vector_group vs8r.v
    ret

function machine_load_vectors
    li t0, SSTATUS_VECTORS_ON
    bnez a0, 1f
    csrc sstatus, t0
    ret
1:  csrs sstatus, t0
    each_vector_group vl8re8.v
    ld t0, 8(a0)
    ld t1, 16(a0)
    vsetvl zero, t0, t1
    ld t0, 24(a0)
    csrw vcsr, t0
    ld t0, 0(a0)
    csrw vstart, t0
    ret

/* The bytes of a vector register, or 0 if reading them traps. Overwrites stvec. */
function machine_probe_vectors
    lla t0, 1f
    csrw stvec, t0
    li a0, 0
    csrr a0, vlenb
    .balign 4
1:  ret

/* Overwrites stvec. */
function machine_probe_zbb
    lla t0, 1f
    csrw stvec, t0
    li a0, 0
    rori t0, t0, 1
    li a0, 1
    .balign 4
1:  ret
