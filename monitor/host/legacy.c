/* SPDX-License-Identifier: BSD-2-Clause */
/* The calls of SBI 0.1. They have one result, and pass a hart mask by its virtual address. */
#include "monitor/caller.h"
#include "monitor/compartment.h"
#include "monitor/csr.h"
#include "monitor/host/calls.h"
#include "monitor/interrupt.h"
#include "monitor/trap.h"

static int64_t serve_remote(struct hart *hart, uint64_t extension)
{
    const uint64_t *old = hart_arguments(hart);
    uint64_t arguments[] = {0, old[0] ? 0 : UINT64_MAX, old[1], old[2], old[3]};

    if (old[0] && !caller_read(&arguments[0], old[0], sizeof(uint64_t), VIRTUAL)) {
        /* The fault, still in mcause and mtval, becomes that of the ecall. */
        csr_write(mepc, csr_read(mepc) - 4);
        redirect_exception(csr_read(mcause));
        return old[0];
    }
    /* These calls have no error for an absent hart. */
    for (unsigned id = 0; id < 64; id++)
        if ((arguments[0] & BIT(id)) && !hart_find(id))
            arguments[0] &= ~BIT(id);
    if (extension == SBI_LEGACY_SEND_IPI)
        return remote_ipi(hart, arguments[0], arguments[1]).error;
    return remote_fence(hart, extension - SBI_LEGACY_FENCE_I, arguments).error;
}

static int64_t serve(struct hart *hart, uint64_t extension)
{
    bool was_pending = csr_read(mip) & BIT(IRQ_S_SOFTWARE);

    switch (extension) {
    case SBI_LEGACY_SET_TIMER:
        return timer_set(hart).error;
    case SBI_LEGACY_PUTCHAR:
        return firmware_forward(hart, 1).error;
    case SBI_LEGACY_GETCHAR:
    case SBI_LEGACY_SHUTDOWN:
        return firmware_forward(hart, 0).error;
    case SBI_LEGACY_CLEAR_IPI:
        csr_clear(mip, BIT(IRQ_S_SOFTWARE));
        return was_pending;
    default:
        return serve_remote(hart, extension);
    }
}

struct sbi_result legacy_serve(struct hart *hart)
{
    return (struct sbi_result){serve(hart, hart->registers[REG_A7]), hart->registers[REG_A1]};
}
