/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/run.h"

#include "monitor/compartment.h"
#include "monitor/enclave/table.h"
#include "monitor/enclave/threads.h"
#include "monitor/interrupt.h"
#include "monitor/keystone.h"
#include "monitor/pmp.h"
#include "monitor/trap.h"

void world_run(struct context *context);

SWITCH_STEP switch_to_enclave(struct hart *hart, const struct enclave *enclave,
                              struct context *context)
{
    /* Its code may have been written on another hart. */
    if (context->last_hart != hart) {
        instruction("fence.i");
        context->last_hart = hart;
    }
    supervisor_switch(&context->supervisor, units_switch(hart->units, &context->units), true);
    hart->resident = NULL;
    /* Last, since the changes of hgatp and menvcfg need the fences too. */
    pmp_load_enclave_addresses(enclave->context->pmp_addresses);
    pmp_load_config(hart->host.in_enclave.registers[0], hart->host.in_enclave.registers[1]);
}

SWITCH_STEP switch_to_host(struct hart *hart, struct context *context)
{
    const struct view *view = &hart->host.view;

    supervisor_switch(&context->supervisor, units_switch(&context->units, hart->units), false);
    /* A host whose pmpcfg0 has only its three fixed rules uses none of these four. */
    if (view->config.registers[0] >> 8 * ENTRY_FIRST_FREE)
        pmp_load_enclave_addresses(&view->addresses[ENTRY_MEMORY_BASE]);
    pmp_load_config(view->config.registers[0], view->config.registers[1]);
}

static enum outcome __attribute__((noinline))
serve_exception(struct hart *hart, struct context *context, uint64_t cause)
{
    uint64_t pc = csr_read(mepc);
    bool from_supervisor = csr_read(mstatus) & MSTATUS_MPP_S;

    emulate_or_redirect(hart, context->registers, cause);
    /* A trap that leads back to its own instruction would repeat for ever. */
    return from_supervisor && csr_read(mepc) == pc ? OUTCOME_FAULT : OUTCOME_CONTINUE;
}

/* An interrupt stays pending for the host. Keystone's hosts may leave an expired timer so. */
static enum outcome __attribute__((noinline))
serve_interrupt(struct hart *hart, const struct enclave *enclave, uint64_t cause)
{
    if (enclave->kind != KEYSTONE_ENCLAVE || !timer_is_old_news(hart, cause))
        return OUTCOME_INTERRUPT;
    csr_clear(mie, BIT(IRQ_S_TIMER));
    return OUTCOME_CONTINUE;
}

/* The firmware runs only while the hart holds nothing of an enclave. */
static void put_char(struct hart *hart, const struct enclave *enclave, struct context *context)
{
    switch_to_host(hart, context);
    firmware_call(hart, SBI_LEGACY_PUTCHAR, 0, (uint8_t)context->registers[REG_A0]);
    context->registers[REG_A0] = SBI_OK;
    switch_to_enclave(hart, enclave, context);
}

static inline __attribute__((always_inline)) enum outcome
run_to_trap(struct hart *hart, struct enclave *enclave, struct context *context)
{
    world_run(context);

    uint64_t cause = csr_read(mcause);
    bool is_call = __builtin_expect(cause == CAUSE_SUPERVISOR_ECALL, true);

    /* Programs read the clock often, so rdtime has a short way. */
    if (!is_call && !(cause == CAUSE_ILLEGAL_INSTRUCTION &&
                      emulate_rdtime(hart, context->registers, csr_read(mtval))))
        return cause & CAUSE_INTERRUPT ? serve_interrupt(hart, enclave, cause)
                                       : serve_exception(hart, context, cause);
    csr_write(mepc, csr_read(mepc) + 4);
    return is_call ? enclave_serve_call(enclave, &context->registers[REG_A0]) : OUTCOME_CONTINUE;
}

/* Apart from enclave_run, whose usual single turn would pay for the registers of a loop. */
static enum outcome __attribute__((cold, noinline))
keep_running(struct hart *hart, struct enclave *enclave, struct context *context,
             enum outcome outcome)
{
    while (outcome < 0) {
        if (outcome == OUTCOME_PUTCHAR)
            put_char(hart, enclave, context);
        outcome = run_to_trap(hart, enclave, context);
    }
    return outcome;
}

static const uint32_t keystone_statuses[] = {
    [OUTCOME_EXIT] = KEYSTONE_OK,
    [OUTCOME_INTERRUPT] = KEYSTONE_INTERRUPTED,
    [OUTCOME_CALL] = KEYSTONE_EDGE_CALL,
    [OUTCOME_FAULT] = KEYSTONE_UNKNOWN_ERROR,
    [OUTCOME_UNKNOWN_STOP] = KEYSTONE_UNKNOWN_ERROR,
};

static inline struct sbi_result leave(const struct hart *hart, struct enclave *enclave,
                                      struct context *context, enum outcome outcome, bool has_ended)
{
    uint64_t exit_value = outcome == OUTCOME_EXIT ? context->registers[REG_A0] : 0;
    bool speaks_keystone = enclave->speaks_keystone;

    if (enclave->kind == KEYSTONE_ENCLAVE)
        enclave_release(enclave, has_ended ? ENCLAVE_EXITED : ENCLAVE_STOPPED);
    else
        thread_release(enclave, context, has_ended);
    if (!speaks_keystone)
        return (struct sbi_result){SBI_OK, outcome | exit_value << 32};
    return (struct sbi_result){keystone_statuses[outcome],
                               outcome == OUTCOME_EXIT ? exit_value : hart->registers[REG_A1]};
}

struct sbi_result enclave_run(struct hart *hart, struct enclave *enclave, struct context *context)
{
    switch_to_enclave(hart, enclave, context);

    enum outcome outcome = run_to_trap(hart, enclave, context);

    if (outcome < 0)
        outcome = keep_running(hart, enclave, context, outcome);
    switch_to_host(hart, context);
    if (__builtin_expect(outcome == OUTCOME_EXIT || outcome == OUTCOME_FAULT, false))
        return leave(hart, enclave, context, outcome, true);
    return leave(hart, enclave, context, outcome, false);
}
