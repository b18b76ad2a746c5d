/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/compartment.h"
#include "monitor/csr.h"
#include "monitor/interrupt.h"
#include "monitor/mailbox.h"

static void post(struct hart *hart, uint32_t set, uint64_t mail)
{
    for (unsigned i = 0; set != 0; i++, set >>= 1) {
        struct hart *target = hart_at(i);

        /* Orders what the sender has written before its look at the target's state. */
        instruction("fence");
        if (!(set & 1) || !hart_is_started(target))
            continue;
        atomic_fetch_or(&target->mail, mail);
        instruction("fence");
        if (target->doorbell)
            *target->doorbell = 1;
        else
            firmware_call(hart, SBI_IPI, 0, 1, target->id);
    }
}

void mailbox_interrupt(struct hart *hart, uint32_t set)
{
    if (set & BIT(hart->index))
        csr_set(mip, BIT(IRQ_S_SOFTWARE));
    post(hart, set & ~BIT(hart->index), MAIL_INTERRUPT);
}

void mailbox_request(struct hart *hart, uint32_t set)
{
    uint64_t own_bit = BIT(hart->index);
    uint32_t others = set & ~own_bit;

    post(hart, others, own_bit);
    if (set & own_bit)
        mailbox_carry_out(hart, &hart->request);
    /* Whoever is awaited may be waiting for this hart, in the monitor or in the firmware. */
    for (unsigned i = 0; others != 0; i++, others >>= 1)
        while ((others & 1) && (atomic_load(&hart_at(i)->mail) & own_bit) &&
               hart_is_started(hart_at(i)))
            interrupt_poll(hart);
}
