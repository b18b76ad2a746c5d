/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's SBI calls. A handler finds the function and the arguments in hart->registers. */
#ifndef MONITOR_HOST_CALLS_H
#define MONITOR_HOST_CALLS_H

#include "monitor/hart.h"

/* Called by trap.S, with mepc already past the ecall. */
struct sbi_result sbi_serve(struct hart *hart);

struct sbi_result base_serve(struct hart *hart);
struct sbi_result debug_console_serve(struct hart *hart);
struct sbi_result features_serve(struct hart *hart);
struct sbi_result hsm_serve(struct hart *hart);
struct sbi_result keystone_serve(struct hart *hart);
struct sbi_result legacy_serve(struct hart *hart);
struct sbi_result pool_serve(struct hart *hart);
struct sbi_result pmu_describe_events(struct hart *hart);

/* A hart's suspend, or the system's. One that restarts gives its address and argument. */
struct sbi_result hsm_suspend(struct hart *hart, bool restarts);

/* Legacy calls share these two, so they take their arguments from the caller. */
struct sbi_result remote_ipi(struct hart *hart, uint64_t mask, uint64_t base);
struct sbi_result remote_fence(struct hart *hart, uint64_t function, const uint64_t arguments[5]);

/* Boots the firmware on this hart, then enters the host when it is this hart's turn. */
_Noreturn void hsm_boot(struct hart *hart);

static inline struct sbi_result sbi_value(uint64_t value)
{
    return (struct sbi_result){SBI_OK, value};
}

static inline struct sbi_result sbi_error(int64_t error)
{
    return (struct sbi_result){error, 0};
}

#endif
