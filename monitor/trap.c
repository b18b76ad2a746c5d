/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/trap.h"

#include "monitor/alert.h"
#include "monitor/interrupt.h"

void trap_serve(struct hart *hart, uint64_t cause)
{
    /* mtval and the registers may hold an enclave's data, so they are not printed. */
    if ((csr_read(mstatus) & MSTATUS_MPP_M) == MSTATUS_MPP_M)
        alert(hart, true, "the monitor trapped on hart %lu: cause %lu at 0x%lx", hart->id, cause,
              csr_read(mepc));
    if (cause & CAUSE_INTERRUPT)
        interrupt_serve(hart, cause);
    else
        emulate_or_redirect(hart, hart->registers, cause);
}
