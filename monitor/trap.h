/* SPDX-License-Identifier: BSD-2-Clause */
/* Traps other than calls. The hardware hands most exceptions straight to supervisor mode. */
#ifndef MONITOR_TRAP_H
#define MONITOR_TRAP_H

#include "monitor/csr.h"
#include "monitor/hart.h"

#define RDTIME      0xC0102073
#define RDTIME_MASK 0xFFFFF07F

/* In trap.S and world.S. */
void trap_vector(void);
void world_vector(void);

void trap_serve(struct hart *hart, uint64_t cause);

/* Carries out an illegal instruction if it is rdtime, and allowed. It leaves mepc alone. */
static inline bool emulate_rdtime(struct hart *hart, uint64_t registers[REGISTERS], uint32_t word)
{
    if ((word & RDTIME_MASK) != RDTIME ||
        !((csr_read(scounteren) & COUNTER_TIME) || (csr_read(mstatus) & MSTATUS_MPP_S)))
        return false;
    registers[word >> 7 & (REGISTERS - 1)] = platform.has.time ? csr_read(time) : *hart->clock;
    return true;
}

/* Carries out rdtime, and under TVM sfence.vma and access to satp. Redirects any other trap. */
void emulate_or_redirect(struct hart *hart, uint64_t registers[REGISTERS], uint64_t cause);

/* Does what the hardware would have done had the current exception been delegated. */
void redirect_exception(uint64_t cause);

/* Turns the mstatus of a trap to machine mode into one whose mret enters supervisor's handler. */
uint64_t redirect_status(uint64_t status);

#endif
