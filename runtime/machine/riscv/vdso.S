/* SPDX-License-Identifier: BSD-2-Clause */
/* The least ELF image in which C libraries and Go find __vdso_clock_gettime. It runs in user mode. */
#include "runtime/machine/time_page.h"

#define NR_CLOCK_GETTIME 113
#define NR_RT_SIGRETURN  139
/* Sets of clock numbers: REALTIME, MONOTONIC, their COARSE forms, MONOTONIC_RAW and BOOTTIME. */
#define SERVED_CLOCKS 0xF3
#define REAL_CLOCKS   0x21

#define PT_LOAD    1
#define PT_DYNAMIC 2
#define DT_HASH    4
#define DT_STRTAB  5
#define DT_SYMTAB  6
#define DT_STRSZ   10
#define DT_SYMENT  11
#define DT_SONAME  14
#define DT_VERSYM  0x6FFFFFF0
#define DT_VERDEF  0x6FFFFFFC

/* A version definition with its one name. `hash` is ELF's, of that name. */
.macro version flags, index, hash, name, next
    .half 1, \flags, \index, 1
    .word \hash, 20, \next, \name - .Lstrings, 0
.endm

.macro segment type, flags, start, end, alignment
    .word \type, \flags
    .quad \start - .Limage, \start - .Limage, \start - .Limage, \end - \start, \end - \start
    .quad \alignment
.endm

    .section .rodata.vdso, "a"
    .option norelax
    .balign 8
    .global machine_vdso, machine_vdso_sigreturn, machine_vdso_end
machine_vdso:
.Limage:
    .byte 0x7F, 'E', 'L', 'F', 2, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0
    .half 3, 243 /* a shared object, for RISC-V */
    .word 1
    .quad 0, .Lsegments - .Limage, 0
    .word 5 /* compressed instructions, doubles in registers */
    .half 64, 56, 2, 64, 0, 0
.Lsegments:
    segment PT_LOAD, 5, .Limage, .Lend, 0x1000
    segment PT_DYNAMIC, 4, .Ldynamic, .Lsymbols, 8
.Ldynamic:
    .quad DT_HASH, .Lhash - .Limage, DT_SYMTAB, .Lsymbols - .Limage, DT_SYMENT, 24
    .quad DT_STRTAB, .Lstrings - .Limage, DT_STRSZ, .Lstrings_end - .Lstrings
    .quad DT_VERDEF, .Lversions - .Limage, DT_VERSYM, .Lsymbol_versions - .Limage
    .quad DT_SONAME, .Lname - .Lstrings, 0, 0
.Lsymbols:
    .quad 0, 0, 0
    .word 1
    .byte 0x12, 0 /* a global function */
    .half 1
    .quad .Lclock_gettime - .Limage, .Lend - .Lclock_gettime
.Lhash:
    .word 1, 2, 1, 0, 0 /* one bucket, which holds the one symbol */
.Lversions:
    version 1, 1, 0xDEEBFA1, .Lname, 28
    version 0, 2, 0xAE77F75, .Lversion_name, 0
.Lsymbol_versions:
    .half 0, 2
.Lstrings:
    .asciz "", "__vdso_clock_gettime"
.Lversion_name:
    .asciz "LINUX_4.15"
.Lname:
    .asciz "linux-vdso.so.1"
.Lstrings_end:

    /* Unwinders know a signal frame by these very words. */
    .balign 8, 0
machine_vdso_sigreturn:
    li a7, NR_RT_SIGRETURN
    ecall

.Lclock_gettime:
    li t0, 8
    bgeu a0, t0, 2f
    li t0, SERVED_CLOCKS
    srl t0, t0, a0
    andi t0, t0, 1
    beqz t0, 2f
    lla t6, .Limage - TIME_PAGE_DISTANCE
    ld t1, TIME_SCALE(t6)
    beqz t1, 2f
    rdtime t0
    mulhu t2, t0, t1
    mul t0, t0, t1
    slli t2, t2, 64 - TIME_SCALE_SHIFT
    srli t0, t0, TIME_SCALE_SHIFT
    or t0, t0, t2
    ld t1, TIME_BASE(t6)
    add t0, t0, t1
    ld t1, TIME_FRESH_UNTIL(t6)
    bgeu t0, t1, 2f
    /* The firmware can turn the counter back. */
    lla t1, .Limage - LATEST_PAGE_DISTANCE
    amomaxu.d t1, t0, (t1)
    bleu t1, t0, 3f
    mv t0, t1
3:  li t1, REAL_CLOCKS
    srl t1, t1, a0
    andi t1, t1, 1
    beqz t1, 1f
    ld t1, TIME_REAL_OFFSET(t6)
    add t0, t0, t1
1:  li t1, 1000000000
    divu t2, t0, t1
    remu t0, t0, t1
    sd t2, 0(a1)
    sd t0, 8(a1)
    li a0, 0
    ret
2:  li a7, NR_CLOCK_GETTIME
    ecall
    ret
.Lend:
machine_vdso_end:
