/* SPDX-License-Identifier: BSD-2-Clause */
/* The base extension. The firmware answers each query once; the monitor remembers. */
#include "monitor/compartment.h"
#include "monitor/host/calls.h"

enum {
    BASE_VERSION,
    BASE_PROBE = 3,
    BASE_FUNCTIONS = 7
};

/* 3.0. A later one may promise calls that the monitor does not pass on. */
#define NEWEST_VERSION (3 << 24)

struct answer {
    _Atomic uint64_t known;
    uint64_t value;
};

static const uint32_t standard_extensions[] = {SBI_BASE, SBI_TIME, SBI_IPI,  SBI_RFENCE, SBI_HSM,
                                               SBI_SRST, SBI_PMU,  SBI_DBCN, SBI_SUSP,   SBI_CPPC};

#define STANDARD_EXTENSIONS (sizeof(standard_extensions) / sizeof(*standard_extensions))

static struct answer answers[BASE_FUNCTIONS];
static struct answer probes[STANDARD_EXTENSIONS];

static struct sbi_result __attribute__((noinline))
ask(struct hart *hart, struct answer *answer, unsigned count)
{
    struct sbi_result result = firmware_forward(hart, count);

    if (answer == &answers[BASE_VERSION] && result.value > NEWEST_VERSION)
        result.value = NEWEST_VERSION;
    if (result.error == SBI_OK && !platform.forward_all) {
        answer->value = result.value;
        atomic_store(&answer->known, true);
    }
    return result;
}

static struct sbi_result recall(struct hart *hart, struct answer *answer, unsigned count)
{
    return atomic_load(&answer->known) ? sbi_value(answer->value) : ask(hart, answer, count);
}

static bool monitor_serves(const struct hart *hart, uint64_t extension)
{
    if (extension == SBI_TIME)
        return hart->deadline || (platform.has.sstc && !platform.forward_all);
    if (extension == SBI_IPI || extension == SBI_RFENCE)
        return hart->doorbell;
    if (sbi_is_custom(extension))
        return compartment_serving(extension) != FIRMWARE_COMPARTMENT;
    return extension == SBI_FWFT || extension == SBI_KEYSTONE || extension == DORAMI_SBI_EXTENSION;
}

static struct sbi_result __attribute__((noinline)) probe(struct hart *hart, uint64_t extension)
{
    if (monitor_serves(hart, extension))
        return sbi_value(1);
    for (size_t i = 0; i < STANDARD_EXTENSIONS; i++)
        if (standard_extensions[i] == extension)
            return recall(hart, &probes[i], 1);
    if (extension <= SBI_LEGACY_SHUTDOWN || sbi_is_custom(extension))
        return firmware_forward(hart, 1);
    return sbi_value(0);
}

struct sbi_result base_serve(struct hart *hart)
{
    uint64_t function = hart->registers[REG_A6];

    if (function == BASE_PROBE)
        return probe(hart, hart_arguments(hart)[0]);
    if (function >= BASE_FUNCTIONS)
        return sbi_error(SBI_NOT_SUPPORTED);
    return recall(hart, &answers[function], 0);
}
