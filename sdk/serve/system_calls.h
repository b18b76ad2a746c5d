/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef SDK_SERVE_SYSTEM_CALLS_H
#define SDK_SERVE_SYSTEM_CALLS_H

#include <stddef.h>
#include <stdint.h>

/* The name of a system call of riscv64 Linux: `length` characters, none for an unknown call. */
const char *system_call_name(size_t *length, uint64_t number);

#endif
