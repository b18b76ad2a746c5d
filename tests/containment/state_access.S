/* SPDX-License-Identifier: BSD-2-Clause */
/* The instructions of state.c: a reader and a writer for each CSR, and the units' registers. */
#define EVERY 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, \
    24, 25, 26, 27, 28, 29, 30, 31

    .option arch, +d, +v
    .option norvc
    .text
    .balign 8
    .global csr_readers, csr_writers, floats_fill, floats_take, vectors_fill, vectors_take
    .global spin_with

csr_readers:
    .set csr, 0
    .rept 4096
    csrr a0, csr
    ret
    .set csr, csr + 1
    .endr

csr_writers:
    .set csr, 0
    .rept 4096
    csrw csr, a0
    ret
    .set csr, csr + 1
    .endr

spin_with:
    .irp n, EVERY
    .if \n != 10
    mv x\n, a1
    .endif
    .endr
1:  sd a0, (a0)
    j 1b

floats_fill:
    .irp n, EVERY
    xori a1, a0, \n
    fmv.d.x f\n, a1
    .endr
    ret

floats_take:
    .irp n, EVERY
    fsd f\n, 8 * \n(a0)
    .endr
    ret

/* The seed also chooses vl and vtype. */
vectors_fill:
    vsetvli a1, zero, e64, m1, ta, ma
    .irp n, EVERY
    xori a1, a0, \n
    vmv.v.x v\n, a1
    .endr
    bltz a0, 1f
    vsetivli zero, 3, e16, m2, tu, ma
    ret
1:  vsetivli zero, 5, e8, m4, ta, mu
    ret

vectors_take:
    csrrw a2, vstart, zero
    csrr a1, vlenb
    slli a1, a1, 3
    .irp n, 0, 8, 16, 24
    vs8r.v v\n, (a0)
    add a0, a0, a1
    .endr
    csrw vstart, a2
    ret
