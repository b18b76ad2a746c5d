/* SPDX-License-Identifier: BSD-2-Clause */
/* Access to CSRs, and fences. */
#ifndef MONITOR_CSR_H
#define MONITOR_CSR_H

#include <stdint.h>

#include "lib/riscv.h"

#define csr_read(csr)                                                                              \
    ({                                                                                             \
        uint64_t csr_value_;                                                                       \
        __asm__ volatile("csrr %0, " #csr : "=r"(csr_value_) : : "memory");                        \
        csr_value_;                                                                                \
    })

#define csr_swap(csr, value)                                                                       \
    ({                                                                                             \
        uint64_t csr_old_;                                                                         \
        __asm__ volatile("csrrw %0, " #csr ", %1"                                                  \
                         : "=r"(csr_old_)                                                          \
                         : "rK"((uint64_t)(value))                                                 \
                         : "memory");                                                              \
        csr_old_;                                                                                  \
    })

#define csr_change(operation, value)                                                               \
    __asm__ volatile(operation ", %0" : : "rK"((uint64_t)(value)) : "memory")
#define csr_write(csr, value) csr_change("csrw " #csr, value)
#define csr_set(csr, bits)    csr_change("csrs " #csr, bits)
#define csr_clear(csr, bits)  csr_change("csrc " #csr, bits)

#define instruction(text) __asm__ volatile(text : : : "memory")
#define hypervisor_instruction(text)                                                               \
    instruction(".option push\n.option arch, +h\n" text "\n.option pop")

#endif
