/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Who serves which extension. One that is not named here shares memory with the firmware, lets
 * it steer its caller, or is unknown, and is reported absent.
 */
#include "monitor/compartment.h"
#include "monitor/host/calls.h"
#include "monitor/interrupt.h"

#define PMU_DESCRIBE_EVENTS 8

/* How many arguments each function has. The PMU's function 7 would share memory. */
static const uint8_t pmu_counts[] = {0, 1, 5, 4, 3, 1, 1};
static const uint8_t cppc_counts[] = {1, 1, 1, 2};

#define forward_listed(hart, function, counts)                                                     \
    ((function) < sizeof(counts) ? firmware_forward(hart, (counts)[function])                      \
                                 : sbi_error(SBI_NOT_SUPPORTED))

static struct sbi_result __attribute__((noinline)) custom_serve(struct hart *hart)
{
    union message message;
    unsigned compartment = compartment_serving(hart->registers[REG_A7]);

    if (atomic_load(&compartment_is_off[compartment]))
        return sbi_error(SBI_FAILED);
    if (compartment == FIRMWARE_COMPARTMENT)
        atomic_store(&doorbell_is_shared, true);
    compartment_message(&message, hart, 6);
    return compartment_enter(hart, compartment, &message, CAUSE_SUPERVISOR_ECALL);
}

static struct sbi_result __attribute__((noinline)) serve_rest(struct hart *hart, uint64_t extension)
{
    const uint64_t *arguments = hart_arguments(hart);
    uint64_t function = hart->registers[REG_A6];

    switch (extension) {
    case SBI_IPI:
        return function == 0 ? remote_ipi(hart, arguments[0], arguments[1])
                             : sbi_error(SBI_NOT_SUPPORTED);
    case SBI_RFENCE:
        return remote_fence(hart, function, arguments);
    case SBI_HSM:
        return hsm_serve(hart);
    case SBI_SRST:
        return function == 0 ? firmware_forward(hart, 2) : sbi_error(SBI_NOT_SUPPORTED);
    case SBI_PMU:
        return pmu_describe_events(hart);
    case SBI_CPPC:
        return forward_listed(hart, function, cppc_counts);
    case SBI_SUSP:
        return function == 0 ? hsm_suspend(hart, true) : sbi_error(SBI_NOT_SUPPORTED);
    case SBI_FWFT:
        return features_serve(hart);
    case SBI_DBCN:
        return debug_console_serve(hart);
    default:
        if (extension <= SBI_LEGACY_SHUTDOWN)
            return legacy_serve(hart);
        return sbi_is_custom(extension) ? custom_serve(hart) : sbi_error(SBI_NOT_SUPPORTED);
    }
}

/* Those that have the least time to spare come first. */
struct sbi_result sbi_serve(struct hart *hart)
{
    uint64_t extension = hart->registers[REG_A7];

    if (extension == SBI_BASE)
        return base_serve(hart);
    if (extension == SBI_KEYSTONE)
        return keystone_serve(hart);
    if (extension == DORAMI_SBI_EXTENSION)
        return pool_serve(hart);
    if (extension == SBI_PMU && hart->registers[REG_A6] != PMU_DESCRIBE_EVENTS)
        return forward_listed(hart, hart->registers[REG_A6], pmu_counts);
    if (extension == SBI_TIME && hart->registers[REG_A6] == 0)
        return timer_set(hart);
    return serve_rest(hart, extension);
}
