/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/compartment.h"

#include "monitor/alert.h"
#include "monitor/mailbox.h"
#include "monitor/pmp.h"
#include "monitor/units.h"

void crossing_enter(union message *message, uint64_t event, struct hart *hart, uint64_t port,
                    uint64_t config, uint64_t hart_index);

_Atomic unsigned compartment_is_off[COMPARTMENTS_MAX];

static inline void cross(struct hart *hart, const struct compartment *target,
                         union message *message, uint64_t event, uint64_t units)
{
    csr_write(mstatus, MSTATUS_PLAIN | units);
    crossing_enter(message, event, hart, target->port, target->view.config.registers[0],
                   hart->index);
}

/* Few compartments ever touch a float or vector register, so the first one traps and asks. */
static void __attribute__((cold, noinline))
lend_units(struct hart *hart, const struct compartment *target, union message *message)
{
    /* Never read, so all harts share it. */
    static struct units discarded;

    units_switch(hart->units, &empty_units);
    while (message->reply.status == STATUS_NEEDS_UNITS)
        cross(hart, target, message, EVENT_CONTINUE, MSTATUS_FS | MSTATUS_VS);
    units_switch(&discarded, hart->units);
}

static void __attribute__((cold, noinline))
report_crash(struct hart *hart, uint64_t compartment, union message *message)
{
    uint64_t cause = message->reply.result.error;
    uint64_t pc = message->reply.result.value;
    uint64_t detail = message->reply.detail;

    if (compartment == FIRMWARE_COMPARTMENT && cause == CAUSE_ILLEGAL_INSTRUCTION &&
        (detail & OPCODE_MASK) == OPCODE_SYSTEM && (detail >> 12 & 3))
        alert(hart, false, "a compartment used CSR 0x%lx; see pack's --shadow-csr and --allow-csr",
              detail >> 20);
    if (cause == CAUSE_LOAD_ACCESS || cause == CAUSE_STORE_ACCESS)
        alert(hart, false,
              "a compartment reached for 0x%lx; if that is a device, see pack's --grant", detail);
    if (compartment == FIRMWARE_COMPARTMENT)
        alert(hart, true, "the firmware crashed on hart %lu: cause %lu at 0x%lx", hart->id, cause,
              pc);
    if (!atomic_exchange(&compartment_is_off[compartment], true))
        alert(hart, false, "module %lu crashed and is switched off: cause %lu at 0x%lx",
              compartment, cause, pc);
    message->reply.result = (struct sbi_result){.error = SBI_FAILED};
}

/* The host's rules go, and entry 8 opens the port page. The gate writes the rest. */
static inline void open_port(const struct hart *hart, const struct compartment *target)
{
    if (__builtin_expect(target == hart->resident, true)) {
        /* Its port page is open already, and is never closed here. So no fence is needed. */
        csr_write(pmpcfg0, platform.monitor_config);
        csr_write(pmpaddr0, target->view.addresses[ENTRY_HOLE]);
        csr_write(pmpcfg2, target->view.config.registers[1]);
    } else {
        pmp_load_addresses(&target->view);
        pmp_load_config(platform.monitor_config, target->view.config.registers[1]);
    }
}

static inline void restore_host_view(struct hart *hart, const struct compartment *target)
{
    csr_write(pmpcfg2, hart->host.view.config.registers[1]);
    if (__builtin_expect(target == hart->resident, true)) {
        csr_write(pmpaddr0, hart->host.view.addresses[ENTRY_HOLE]);
    } else {
        pmp_load_addresses(&hart->host.view);
        hart->resident = hart->kept;
    }
    csr_write(pmpcfg0, hart->host.view.config.registers[0]);
    pmp_fence();
}

struct sbi_result compartment_enter(struct hart *hart, unsigned compartment, union message *message,
                                    uint64_t event)
{
    const struct compartment *target = &platform.compartments[compartment];
    uint64_t status = csr_read(mstatus);
    uint64_t pc = csr_read(mepc);

    open_port(hart, target);
    cross(hart, target, message, event, 0);
    if (message->reply.status == STATUS_NEEDS_UNITS)
        lend_units(hart, target, message);
    restore_host_view(hart, target);
    csr_write(mepc, pc);
    csr_write(mstatus, status);

    if (message->reply.status == STATUS_CRASHED)
        report_crash(hart, compartment, message);
    /* The firmware shares the doorbell, and may have cleared it. */
    if (atomic_load_explicit(&hart->mail, memory_order_relaxed))
        mailbox_serve(hart);
    return message->reply.result;
}

unsigned compartment_serving(uint64_t extension)
{
    for (unsigned module = 1; module < platform.compartment_count; module++)
        for (unsigned i = 0; i < IMAGE_EXTENSIONS_MAX; i++)
            if (platform.compartments[module].extensions[i] == extension)
                return module;
    return FIRMWARE_COMPARTMENT;
}

struct sbi_result __attribute__((flatten)) firmware_forward(struct hart *hart, unsigned count)
{
    union message message;

    compartment_message(&message, hart, count);
    return compartment_enter(hart, FIRMWARE_COMPARTMENT, &message, CAUSE_SUPERVISOR_ECALL);
}
