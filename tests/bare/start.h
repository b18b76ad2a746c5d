/* SPDX-License-Identifier: BSD-2-Clause */
/* What start.S and payload.ld share with the C files beside them. */
#ifndef TESTS_BARE_START_H
#define TESTS_BARE_START_H

#include "tests/bare/bare.h"

extern uint8_t payload_start[], bss_start[];
extern uint64_t enclave_entry;

void catch_trap(struct trap *trap, uint64_t code, uint64_t first, uint64_t second);
void take_interrupt(uint64_t cause);
_Noreturn void fatal_trap(uint64_t cause, uint64_t value, uint64_t pc);
_Noreturn void hart_run(void (*job)(void));
_Noreturn void enclave_start(void);
_Noreturn void enclave_exit(uint64_t value);

#endif
