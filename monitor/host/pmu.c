/* SPDX-License-Identifier: BSD-2-Clause */
/* Which events the PMU has. The firmware cannot reach the list, so it is asked to match each. */
#include "monitor/caller.h"
#include "monitor/compartment.h"
#include "monitor/host/calls.h"

enum {
    PMU_COUNT_COUNTERS,
    PMU_MATCH = 2,
    PMU_STOP = 4,
    STOP_AND_RESET = 1,
    FIXED_COUNTERS = 3,
    EVENT_BITS = 20,
    /* This bounds the time in machine mode. */
    EVENTS_MAX = 512
};

static bool has_event(struct hart *hart, uint64_t counters, uint64_t event, uint64_t data)
{
    struct sbi_result found = firmware_call(hart, SBI_PMU, PMU_MATCH, 0, counters, 0, event, data);

    /* A fixed counter matches even while the host uses it, and must go on counting. */
    if (found.error == SBI_OK && found.value >= FIXED_COUNTERS)
        firmware_call(hart, SBI_PMU, PMU_STOP, found.value, 1, STOP_AND_RESET);
    return found.error == SBI_OK;
}

struct sbi_result pmu_describe_events(struct hart *hart)
{
    const uint64_t *a = hart_arguments(hart);
    struct sbi_result count = firmware_call(hart, SBI_PMU, PMU_COUNT_COUNTERS, 0);
    uint64_t counters = count.value < 64 ? BIT(count.value) - 1 : UINT64_MAX;
    struct {
        uint32_t event;
        uint32_t is_supported;
        uint64_t data;
    } entry;

    if (count.error != SBI_OK || a[2] > EVENTS_MAX)
        return sbi_error(count.error != SBI_OK ? count.error : SBI_FAILED);
    if (a[0] % sizeof(entry) != 0 || a[3] != 0)
        return sbi_error(SBI_INVALID_PARAM);
    for (uint64_t i = 0, at = a[0]; i < a[2]; i++, at += sizeof(entry)) {
        if (a[1] != 0 || !caller_read(&entry, at, sizeof(entry), PHYSICAL))
            return sbi_error(SBI_INVALID_ADDRESS);
        if (entry.event >> EVENT_BITS)
            return sbi_error(SBI_INVALID_PARAM);
        entry.is_supported = has_event(hart, counters, entry.event, entry.data);
        if (!caller_write(at, &entry, sizeof(entry), PHYSICAL))
            return sbi_error(SBI_INVALID_ADDRESS);
    }
    return sbi_value(0);
}
