/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Hart start, stop and suspend. The firmware does the waiting and the waking, but where a hart
 * enters the host, and whether it may, is recorded here. That takes assumption 4.
 */
#include <string.h>

#include "monitor/compartment.h"
#include "monitor/csr.h"
#include "monitor/host/calls.h"
#include "monitor/interrupt.h"
#include "monitor/mailbox.h"

enum {
    HSM_START,
    HSM_STOP,
    HSM_STATUS,
    HSM_SUSPEND
};

#define SUSPEND_NON_RETENTIVE BIT(31)

static _Atomic unsigned host_has_booted;

static bool change_state(struct hart *hart, unsigned from, unsigned to)
{
    return atomic_compare_exchange_strong(&hart->state, &from, to);
}

static bool is_entry_point(uint64_t address)
{
    return address % 2 == 0 && address < PHYSICAL_LIMIT &&
           address - platform.basis.window >= WINDOW_SIZE;
}

static _Noreturn void enter_host(struct hart *hart, uint64_t address, uint64_t argument)
{
    memset(hart->registers, 0, sizeof(hart->registers));
    hart->registers[REG_A0] = hart->id;
    hart->registers[REG_A1] = argument;
    csr_write(satp, 0);
    csr_write(stvec, address & ~3UL);
    csr_write(mstatus, MSTATUS_PLAIN | MSTATUS_MPP_S | MSTATUS_FS | MSTATUS_VS);
    csr_write(mepc, address);
    hart_return(hart);
}

static _Noreturn void start_when_asked(struct hart *hart)
{
    while (!change_state(hart, HART_STARTING, HART_CLAIMED))
        instruction("wfi");
    hart->locked_features = 0;
    if (platform.has.envcfg)
        csr_write(menvcfg, platform.menvcfg);
    mailbox_join(hart);
    enter_host(hart, hart->start_address, hart->start_argument);
}

void hsm_boot(struct hart *hart)
{
    union message message = {.call.arguments = {hart->id, platform.firmware_tree,
                                                platform.next_stage, platform.boot_options}};

    compartment_enter(hart, FIRMWARE_COMPARTMENT, &message, EVENT_BOOT);
    if (atomic_exchange(&host_has_booted, true))
        start_when_asked(hart);
    mailbox_join(hart);
    enter_host(hart, platform.next_stage, platform.host_tree);
}

static struct sbi_result start(struct hart *hart, const uint64_t *arguments)
{
    struct hart *target = hart_find(arguments[0]);

    if (!target)
        return sbi_error(SBI_INVALID_PARAM);
    if (!is_entry_point(arguments[1]))
        return sbi_error(SBI_INVALID_ADDRESS);
    if (!change_state(target, HART_STOPPED, HART_CLAIMED))
        return sbi_error(SBI_ALREADY_AVAILABLE);
    target->start_address = arguments[1];
    target->start_argument = arguments[2];
    atomic_store(&target->state, HART_STARTING);

    struct sbi_result result = firmware_forward(hart, 2);

    if (result.error != SBI_OK)
        change_state(target, HART_STARTING, HART_STOPPED);
    return result;
}

static struct sbi_result stop(struct hart *hart)
{
    union message message;
    uint64_t enabled = csr_swap(mie, BIT(IRQ_M_SOFTWARE) | BIT(IRQ_M_EXTERNAL));

    atomic_store(&hart->state, HART_STOPPED);
    compartment_message(&message, hart, 0);
    compartment_enter(hart, FIRMWARE_COMPARTMENT, &message, CAUSE_SUPERVISOR_ECALL);
    if (message.reply.status == STATUS_RESTARTED ||
        !change_state(hart, HART_STOPPED, HART_CLAIMED)) {
        timer_cancel();
        start_when_asked(hart);
    }
    mailbox_join(hart);
    csr_write(mie, enabled);
    return sbi_error(SBI_FAILED);
}

struct sbi_result hsm_suspend(struct hart *hart, bool restarts)
{
    const uint64_t *arguments = hart_arguments(hart);
    union message message;

    if (restarts && !is_entry_point(arguments[1]))
        return sbi_error(SBI_INVALID_ADDRESS);
    compartment_message(&message, hart, restarts ? 2 : 1);
    compartment_enter(hart, FIRMWARE_COMPARTMENT, &message, CAUSE_SUPERVISOR_ECALL);
    if (restarts && message.reply.status == STATUS_RESTARTED)
        enter_host(hart, arguments[1], arguments[2]);
    return message.reply.result;
}

struct sbi_result hsm_serve(struct hart *hart)
{
    switch (hart->registers[REG_A6]) {
    case HSM_START:
        return start(hart, hart_arguments(hart));
    case HSM_STOP:
        return stop(hart);
    case HSM_STATUS:
        return firmware_forward(hart, 1);
    case HSM_SUSPEND:
        return hsm_suspend(hart, hart_arguments(hart)[0] & SUSPEND_NON_RETENTIVE);
    default:
        return sbi_error(SBI_NOT_SUPPORTED);
    }
}
