/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/mailbox.h"

#include "monitor/compartment.h"
#include "monitor/enclave/table.h"
#include "monitor/interrupt.h"
#include "monitor/pmp.h"

/* Each lower bit says that the hart of that index has a request. */
#define MAIL_INTERRUPT BIT(HARTS_MAX)

/* A longer range is cheaper to flush whole. */
#define FENCE_RANGE_MAX (64UL * PAGE_SIZE)

static void fence_translations(const struct request *request)
{
    bool may_narrow = !platform.whole_fences;

    if (may_narrow && request->size > 0 && request->size <= FENCE_RANGE_MAX) {
        uint64_t first = request->start / PAGE_SIZE * PAGE_SIZE;

        for (uint64_t done = 0; done < request->start - first + request->size; done += PAGE_SIZE)
            __asm__ volatile("sfence.vma %0" : : "r"(first + done) : "memory");
    } else if (may_narrow && request->kind == REQUEST_SFENCE_ASID) {
        __asm__ volatile("sfence.vma zero, %0" : : "r"(request->address_space) : "memory");
    } else {
        instruction("sfence.vma");
    }
}

static void carry_out(struct hart *hart, const struct request *request)
{
    uint64_t own_guest;

    switch (request->kind) {
    case REQUEST_FENCE_I:
        instruction("fence.i");
        break;
    case REQUEST_SFENCE:
    case REQUEST_SFENCE_ASID:
        fence_translations(request);
        break;
    case REQUEST_GVMA_VMID:
    case REQUEST_GVMA:
        hypervisor_instruction("hfence.gvma");
        break;
    case REQUEST_VVMA_ASID:
    case REQUEST_VVMA:
        own_guest = csr_swap(hgatp, request->address_space);
        hypervisor_instruction("hfence.vvma");
        csr_write(hgatp, own_guest);
        break;
    default:
        enclave_table_load_view(hart);
        /* A destroyed enclave's code must not be left for the host to run. */
        instruction("fence.i");
    }
}

static bool is_started(struct hart *hart)
{
    return atomic_load(&hart->state) == HART_STARTED;
}

static void post(struct hart *hart, uint32_t set, uint64_t mail)
{
    for (unsigned i = 0; set != 0; i++, set >>= 1) {
        struct hart *target = hart_at(i);

        /* Orders what the sender has written before its look at the target's state. */
        instruction("fence");
        if (!(set & 1) || !is_started(target))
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
        carry_out(hart, &hart->request);
    /* Whoever is awaited may be waiting for this hart, in the monitor or in the firmware. */
    for (unsigned i = 0; others != 0; i++, others >>= 1)
        while ((others & 1) && (atomic_load(&hart_at(i)->mail) & own_bit) && is_started(hart_at(i)))
            interrupt_poll(hart);
}

bool mailbox_serve(struct hart *hart)
{
    uint64_t mail = atomic_load(&hart->mail);

    /* Outside HART_STARTED no sender waits, so a request may be changing. Joining makes up for it.
     */
    for (unsigned i = 0; i < platform.hart_count; i++)
        if ((mail & BIT(i)) && is_started(hart))
            carry_out(hart, &hart_at(i)->request);
    atomic_fetch_and(&hart->mail, ~mail);
    if (mail & MAIL_INTERRUPT)
        csr_set(mip, BIT(IRQ_S_SOFTWARE));
    return mail != 0;
}

void mailbox_join(struct hart *hart)
{
    atomic_store(&hart->state, HART_STARTED);
    atomic_fetch_and(&hart->mail, MAIL_INTERRUPT);
    instruction("fence");
    enclave_table_load_view(hart);
    instruction("fence.i");
}
