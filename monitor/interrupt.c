/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/interrupt.h"

#include "monitor/compartment.h"
#include "monitor/csr.h"
#include "monitor/mailbox.h"

_Atomic unsigned doorbell_is_shared;

/* With Sstc the host's pending bit follows stimecmp and cannot be written. */
static void timer_signal(bool expired)
{
    if (platform.has.sstc)
        csr_write(stimecmp, expired ? 0 : UINT64_MAX);
    else if (expired)
        csr_set(mip, BIT(IRQ_S_TIMER));
    else
        csr_clear(mip, BIT(IRQ_S_TIMER));
}

void timer_cancel(void)
{
    csr_clear(mie, BIT(IRQ_M_TIMER));
    timer_signal(false);
}

struct sbi_result timer_set(struct hart *hart)
{
    uint64_t deadline = hart_arguments(hart)[0];
    struct sbi_result result = {.error = SBI_OK};

    hart->reported_expiry = 0;
    if (platform.has.sstc && !platform.forward_all) {
        csr_write(stimecmp, deadline);
        return result;
    }
    if (hart->deadline)
        *hart->deadline = deadline;
    else
        result = firmware_forward(hart, 1);
    if (result.error == SBI_OK) {
        timer_signal(false);
        csr_set(mie, BIT(IRQ_M_TIMER));
    }
    return result;
}

bool timer_is_old_news(struct hart *hart, uint64_t cause)
{
    bool is_hosts = cause == (CAUSE_INTERRUPT | IRQ_S_TIMER);
    /* The host may set stimecmp itself. Plus one, since zero means that nothing was reported. */
    uint64_t expiry = (is_hosts && platform.has.sstc ? csr_read(stimecmp) : 0) + 1;
    bool is_old = is_hosts && hart->reported_expiry == expiry;

    if (is_hosts || cause == (CAUSE_INTERRUPT | IRQ_M_TIMER))
        hart->reported_expiry = expiry;
    return is_old;
}

static bool firmware_interrupt(struct hart *hart, uint64_t cause)
{
    union message message = {0};

    compartment_enter(hart, FIRMWARE_COMPARTMENT, &message, cause);
    return message.reply.detail;
}

void interrupt_serve(struct hart *hart, uint64_t cause)
{
    if (cause == (CAUSE_INTERRUPT | IRQ_M_TIMER)) {
        if (!hart->deadline)
            firmware_interrupt(hart, cause);
        csr_clear(mie, BIT(IRQ_M_TIMER));
        timer_signal(true);
        return;
    }
    if (cause == (CAUSE_INTERRUPT | IRQ_M_SOFTWARE) && hart->doorbell) {
        *hart->doorbell = 0;
        instruction("fence");
        if (mailbox_serve(hart) && !atomic_load(&doorbell_is_shared))
            return;
    }
    if (firmware_interrupt(hart, cause))
        csr_set(mip, BIT(IRQ_S_SOFTWARE));
}

void interrupt_poll(struct hart *hart)
{
    uint64_t pending = csr_read(mip);

    if (pending & BIT(IRQ_M_SOFTWARE))
        interrupt_serve(hart, CAUSE_INTERRUPT | IRQ_M_SOFTWARE);
    else if (pending & BIT(IRQ_M_EXTERNAL))
        interrupt_serve(hart, CAUSE_INTERRUPT | IRQ_M_EXTERNAL);
}
