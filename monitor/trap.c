/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/trap.h"

#include "monitor/alert.h"
#include "monitor/csr.h"
#include "monitor/interrupt.h"

#define RDTIME      0xC0102073
#define RDTIME_MASK 0xFFFFF07F

static bool emulate_rdtime(struct hart *hart, uint64_t registers[REGISTERS])
{
    uint64_t instruction = csr_read(mtval);
    uint64_t status = csr_read(mstatus);
    bool permitted = (status & MSTATUS_MPP_S) || (csr_read(scounteren) & COUNTER_TIME);

    if ((instruction & RDTIME_MASK) != RDTIME || !permitted || (status & MSTATUS_MPV))
        return false;
    registers[instruction >> 7 & (REGISTERS - 1)] =
        platform.has.time ? csr_read(time) : *hart->clock;
    csr_write(mepc, csr_read(mepc) + 4);
    return true;
}

static void redirect_from_guest(uint64_t status, uint64_t cause)
{
    csr_clear(hstatus, HSTATUS_SPV | HSTATUS_GVA);
    if (status & MSTATUS_MPV) {
        csr_clear(hstatus, HSTATUS_SPVP);
        csr_set(hstatus, HSTATUS_SPV | (status & MSTATUS_MPP_S ? HSTATUS_SPVP : 0) |
                             (cause == CAUSE_FETCH_ACCESS ? HSTATUS_GVA : 0));
    }
    csr_write(htval, 0);
    csr_write(htinst, 0);
}

uint64_t trap_status_in_supervisor(uint64_t status)
{
    uint64_t kept = status & ~(MSTATUS_SIE | MSTATUS_SPIE | MSTATUS_SPP | MSTATUS_MPV);

    return kept | MSTATUS_MPP_S | (status & MSTATUS_SIE ? MSTATUS_SPIE : 0) |
           (status & MSTATUS_MPP_S ? MSTATUS_SPP : 0);
}

/* Does what the hardware would have done had the exception been delegated. */
static void redirect(uint64_t cause)
{
    uint64_t status = csr_read(mstatus);

    if (platform.has.hypervisor)
        redirect_from_guest(status, cause);
    csr_write(scause, cause);
    csr_write(stval, csr_read(mtval));
    csr_write(sepc, csr_swap(mepc, csr_read(stvec) & ~3UL));
    csr_write(mstatus, trap_status_in_supervisor(status));
}

void trap_emulate_or_redirect(struct hart *hart, uint64_t registers[REGISTERS], uint64_t cause)
{
    if (cause != CAUSE_ILLEGAL_INSTRUCTION || !emulate_rdtime(hart, registers))
        redirect(cause);
}

void trap_serve(struct hart *hart, uint64_t cause)
{
    /* mtval and the registers may hold an enclave's data, so they are not printed. */
    if ((csr_read(mstatus) & MSTATUS_MPP_M) == MSTATUS_MPP_M)
        alert_halt(hart, "the monitor trapped on hart %lu: cause %lu at 0x%lx", hart->id, cause,
                   csr_read(mepc));
    if (cause & CAUSE_INTERRUPT)
        interrupt_serve(hart, cause);
    else
        trap_emulate_or_redirect(hart, hart->registers, cause);
}
