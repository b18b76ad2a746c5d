/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A module: machine-mode code that serves SBI extensions from a compartment of its own.
 *
 *   riscv64-linux-gnu-gcc -O2 -march=rv64imac -mabi=lp64 -ffreestanding -nostdlib -fPIE -pie \
 *       -Wl,-e,dorami_module_call module.c -o module.elf
 *   dorami pack --firmware fw_dynamic.elf --module module.elf --serves 0x09000001 \
 *       --grant 0x101000:4K -o dorami.bin
 *
 * It reaches its own memory and the devices granted to it, and has a stack of almost 8 KiB. One
 * hart runs it at a time. It gets no interrupts and no float registers, and any trap ends it.
 */
#ifndef DORAMI_MODULE_H
#define DORAMI_MODULE_H

#include <stdint.h>

#define DORAMI_MODULE_OK            0
#define DORAMI_MODULE_FAILED        (-1)
#define DORAMI_MODULE_NOT_SUPPORTED (-2)
#define DORAMI_MODULE_INVALID_PARAM (-3)

struct dorami_module_result {
    int64_t error;
    uint64_t value;
};

/* The module defines this. The arguments are the caller's a0 to a7. */
struct dorami_module_result dorami_module_call(uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3,
                                               uint64_t a4, uint64_t a5, uint64_t function,
                                               uint64_t extension);

#endif
