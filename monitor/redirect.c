/* SPDX-License-Identifier: BSD-2-Clause */
/* Exceptions that reach machine mode but are a lower mode's to handle. */
#include "monitor/trap.h"

/* The sstatus or vsstatus of a handler, for a trap that left `from` in mstatus. */
static uint64_t handler_status(uint64_t status, uint64_t from)
{
    return (status & ~(MSTATUS_SIE | MSTATUS_SPIE | MSTATUS_SPP | MSTATUS_SPELP)) |
           (status & MSTATUS_SIE ? MSTATUS_SPIE : 0) | (from & MSTATUS_MPP_S ? MSTATUS_SPP : 0) |
           (from & MSTATUS_MPELP ? MSTATUS_SPELP : 0);
}

uint64_t redirect_status(uint64_t status)
{
    return (handler_status(status, status) & ~(MSTATUS_MPV | MSTATUS_MPELP)) | MSTATUS_MPP_S;
}

static void redirect_to_guest(uint64_t status, uint64_t cause)
{
    csr_write(vscause, cause);
    csr_write(vstval, csr_read(mtval));
    csr_write(vsepc, csr_swap(mepc, csr_read(vstvec) & ~3UL));
    csr_write(vsstatus, handler_status(csr_read(vsstatus), status));
    csr_write(mstatus, (status & ~MSTATUS_MPELP) | MSTATUS_MPP_S);
}

static void inform_hypervisor(uint64_t status)
{
    bool from_guest = status & MSTATUS_MPV;
    uint64_t guest_address = csr_read(mtval2);

    csr_clear(hstatus, HSTATUS_SPV | HSTATUS_GVA | (from_guest ? HSTATUS_SPVP : 0));
    csr_set(hstatus, (from_guest ? HSTATUS_SPV : 0) | (status & MSTATUS_GVA ? HSTATUS_GVA : 0) |
                         (from_guest && (status & MSTATUS_MPP_S) ? HSTATUS_SPVP : 0));
    csr_write(htval, guest_address);
    /* Otherwise it may describe a load of the monitor's own, and zero is always allowed. */
    csr_write(htinst, guest_address != 0 ? csr_read(mtinst) : 0);
}

void redirect_exception(uint64_t cause)
{
    uint64_t status = csr_read(mstatus);

    if ((status & MSTATUS_MPV) && cause < 64 && (csr_read(hedeleg) & BIT(cause))) {
        redirect_to_guest(status, cause);
        return;
    }
    if (platform.has.hypervisor)
        inform_hypervisor(status);
    csr_write(scause, cause);
    csr_write(stval, csr_read(mtval));
    csr_write(sepc, csr_swap(mepc, csr_read(stvec) & ~3UL));
    csr_write(mstatus, redirect_status(status));
}
