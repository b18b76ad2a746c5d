/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/run.h"

#include "monitor/compartment.h"
#include "monitor/enclave/table.h"
#include "monitor/pmp.h"
#include "monitor/trap.h"

void world_run(struct context *context);

struct units host_units[HARTS_MAX];
struct units empty_units;

static void switch_to_enclave(struct hart *hart, const struct enclave *enclave)
{
    struct context *context = enclave->context;
    uint64_t status = csr_read(mstatus);
    struct view view;

    /* Its code may have been written on another hart. */
    if (context->last_hart != hart)
        instruction("fence.i");
    context->last_hart = hart;
    context->supervisor.mie = (csr_read(mie) & (IRQS_MACHINE | IRQS_SUPERVISOR)) | BIT(IRQ_S_TIMER);
    units_switch(&host_units[hart->index], &context->units, platform.has.vector);
    csr_write(mstatus, status);
    supervisor_exchange(&context->supervisor);
    view_for_enclave(&view, &hart->host, enclave->memory, enclave->shared);
    pmp_switch(&view);
}

static void switch_to_host(struct hart *hart, struct context *context)
{
    supervisor_exchange(&context->supervisor);

    uint64_t status = csr_read(mstatus);

    units_switch(&context->units, &host_units[hart->index], platform.has.vector);
    csr_write(mstatus, status);
    pmp_switch(&hart->host.view);
}

static enum outcome serve_trap(struct hart *hart, struct enclave *enclave)
{
    uint64_t cause = csr_read(mcause);

    if (cause == CAUSE_SUPERVISOR_ECALL) {
        csr_write(mepc, csr_read(mepc) + 4);
        return enclave_serve_call(enclave);
    }
    /* The interrupt stays pending, and is taken once the host is back. */
    if (cause & CAUSE_INTERRUPT)
        return OUTCOME_INTERRUPT;
    if (csr_read(mepc) == (csr_read(stvec) & ~3UL) && (csr_read(mstatus) & MSTATUS_MPP_S) &&
        cause == CAUSE_FETCH_ACCESS)
        return OUTCOME_FAULT;
    trap_emulate_or_redirect(hart, enclave->context->registers, cause);
    return OUTCOME_CONTINUE;
}

struct run_result enclave_run(struct hart *hart, struct enclave *enclave)
{
    struct context *context = enclave->context;
    uint64_t *a0 = &context->registers[REG_A0];
    enum outcome outcome;

    for (;;) {
        switch_to_enclave(hart, enclave);
        do {
            world_run(context);
            outcome = serve_trap(hart, enclave);
        } while (outcome == OUTCOME_CONTINUE);
        switch_to_host(hart, context);
        if (outcome != OUTCOME_PUTCHAR)
            break;
        /* The firmware runs only while the hart holds nothing of an enclave. */
        firmware_call(hart, SBI_LEGACY_PUTCHAR, 0, (uint8_t)*a0, 0);
        *a0 = SBI_OK;
    }

    struct run_result result = {outcome, outcome == OUTCOME_EXIT ? *a0 : 0};
    bool ended = outcome == OUTCOME_EXIT || outcome == OUTCOME_FAULT;

    enclave_release(enclave, ended ? ENCLAVE_EXITED : ENCLAVE_STOPPED);
    return result;
}
