/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/csr.h"
#include "monitor/host_view.h"
#include "monitor/mailbox.h"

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

void mailbox_carry_out(struct hart *hart, const struct request *request)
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
        host_view_load(hart);
        /* A destroyed enclave's code must not be left for the host to run. */
        instruction("fence.i");
    }
}

bool mailbox_serve(struct hart *hart)
{
    uint64_t mail = atomic_load(&hart->mail);

    /* Outside HART_STARTED no sender waits, so a request may be changing. */
    for (unsigned i = 0; i < platform.hart_count; i++)
        if ((mail & BIT(i)) && hart_is_started(hart))
            mailbox_carry_out(hart, &hart_at(i)->request);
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
    host_view_load(hart);
    instruction("fence.i");
}
