/* SPDX-License-Identifier: BSD-2-Clause */
/* The system calls. Each file of this folder declares those that it serves. */
#ifndef RUNTIME_CALLS_TABLE_H
#define RUNTIME_CALLS_TABLE_H

#include "lib/hwprobe.h"
#include "runtime/tasks/user.h"

#define __ARCH_WANT_NEW_STAT
#define __ARCH_WANT_SET_GET_RLIMIT
#define __ARCH_WANT_SYS_CLONE3
#include <asm-generic/unistd.h>

/* RISC-V's own, and those that are newer than some headers. */
#define __NR_riscv_hwprobe      NR_RISCV_HWPROBE
#define __NR_riscv_flush_icache 259
#ifndef __NR_fchmodat2
#define __NR_fchmodat2 452
#endif

struct call {
    long (*serve)(const uint64_t *a);
    uint32_t number;
    /* For --trace, a letter for each argument: d is an int, l a long, x a word and s a string. */
    char signature[12];
};

/* `result` may use the arguments a[0] to a[5]. It is negative for an errno. */
#define SERVE_NUMBER(name, number, signature, result)                                              \
    static long serve_##name(__attribute__((unused)) const uint64_t *a)                            \
    {                                                                                              \
        return result;                                                                             \
    }                                                                                              \
    static const struct call call_##name                                                           \
        __attribute__((used, section("calls"), aligned(8))) = {serve_##name, number, signature}
#define SERVE(name, signature, result) SERVE_NUMBER(name, __NR_##name, signature, result)

void calls_init(void);
long call_serve(uint64_t number, const uint64_t *a);

#endif
