/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
#ifndef DRIVER_MONITOR_H
#define DRIVER_MONITOR_H

#include <asm/sbi.h>
#include <dorami/sbi.h>

/* Inline, unlike the kernel's sbi_ecall: each system call of an enclave comes through here. */
static __always_inline struct sbiret monitor_call(u64 function, u64 first, u64 second, u64 third)
{
    register u64 a0 asm("a0") = first;
    register u64 a1 asm("a1") = second;
    register u64 a2 asm("a2") = third;
    register u64 a6 asm("a6") = function;
    register u64 a7 asm("a7") = DORAMI_SBI_EXTENSION;

    asm volatile("ecall" : "+r"(a0), "+r"(a1) : "r"(a2), "r"(a6), "r"(a7) : "memory");
    return (struct sbiret){.error = (long)a0, .value = (long)a1};
}

#endif
