/* SPDX-License-Identifier: BSD-2-Clause */
/* Traps other than calls. The hardware hands most exceptions straight to supervisor mode. */
#ifndef MONITOR_TRAP_H
#define MONITOR_TRAP_H

#include "monitor/hart.h"

void trap_vector(void);
void trap_serve(struct hart *hart, uint64_t cause);

/* Emulates a read of the time CSR; makes any other exception arrive at stvec. */
void trap_emulate_or_redirect(struct hart *hart, uint64_t registers[REGISTERS], uint64_t cause);

/* Turns the mstatus of a trap to machine mode into one whose mret enters supervisor's handler. */
uint64_t trap_status_in_supervisor(uint64_t status);

#endif
