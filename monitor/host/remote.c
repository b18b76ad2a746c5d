/* SPDX-License-Identifier: BSD-2-Clause */
/* Interrupts and fences on other harts. */
#include "monitor/compartment.h"
#include "monitor/csr.h"
#include "monitor/host/calls.h"
#include "monitor/mailbox.h"

static const uint8_t fence_argument_counts[] = {2, 4, 5, 5, 4};

static struct sbi_result __attribute__((noinline))
forward(struct hart *hart, uint64_t extension, uint64_t function, const uint64_t *arguments,
        unsigned count)
{
    union message message = {.call = {.function = function, .extension = extension}};

    for (unsigned i = 0; i < count; i++)
        message.call.arguments[i] = arguments[i];
    compartment_enter(hart, FIRMWARE_COMPARTMENT, &message, CAUSE_SUPERVISOR_ECALL);
    if (message.reply.detail)
        csr_set(mip, BIT(IRQ_S_SOFTWARE));
    return message.reply.result;
}

struct sbi_result remote_ipi(struct hart *hart, uint64_t mask, uint64_t base)
{
    int64_t set = hart_select(mask, base);

    if (set < 0)
        return sbi_error(SBI_INVALID_PARAM);
    if (!hart->doorbell)
        return forward(hart, SBI_IPI, 0, (uint64_t[]){mask, base}, 2);
    mailbox_interrupt(hart, set);
    return sbi_value(0);
}

struct sbi_result remote_fence(struct hart *hart, uint64_t function, const uint64_t arguments[5])
{
    /* These two apply to the caller's current guest, which the firmware cannot see. */
    bool needs_guest = function == REQUEST_VVMA || function == REQUEST_VVMA_ASID;
    int64_t set = hart_select(arguments[0], arguments[1]);

    if (function > (platform.has.hypervisor ? REQUEST_VVMA : REQUEST_SFENCE_ASID))
        return sbi_error(SBI_NOT_SUPPORTED);
    if (set < 0)
        return sbi_error(SBI_INVALID_PARAM);
    if (!hart->doorbell && !needs_guest)
        return forward(hart, SBI_RFENCE, function, arguments, fence_argument_counts[function]);
    hart->request = (struct request){function, arguments[2], arguments[3],
                                     needs_guest ? csr_read(hgatp) : arguments[4]};
    mailbox_request(hart, set);
    return sbi_value(0);
}
