/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls into the firmware and the modules. The hart is in its host's view, before and after. */
#ifndef MONITOR_COMPARTMENT_H
#define MONITOR_COMPARTMENT_H

#include "lib/crossing.h"
#include "lib/riscv.h"
#include "monitor/hart.h"

/* The same eight registers carry a call in and its reply out. Nothing in a reply is trusted. */
union message {
    struct {
        uint64_t arguments[6];
        uint64_t function;
        uint64_t extension;
    } call;
    struct {
        struct sbi_result result;
        uint64_t status;
        uint64_t detail; /* see lib/crossing.h */
    } reply;
};

/* The modules that have crashed. */
extern _Atomic unsigned compartment_is_off[COMPARTMENTS_MAX];

/* A crashed firmware halts the hart. A crashed module is switched off, and its call fails. */
struct sbi_result compartment_enter(struct hart *hart, unsigned compartment, union message *message,
                                    uint64_t event);

/* The host's current call, with all but its first `count` arguments withheld. */
static inline void compartment_message(union message *message, const struct hart *hart,
                                       unsigned count)
{
    const uint64_t *a = hart_arguments(hart);

    /* A legacy call has no function number. */
    *message =
        (union message){.call = {{0, 0, 0, 0, 0, 0}, a[7] > SBI_LEGACY_SHUTDOWN ? a[6] : 0, a[7]}};
    for (unsigned i = 0; i < count; i++)
        message->call.arguments[i] = a[i];
}

/* The module that serves an extension, or else the firmware. */
unsigned compartment_serving(uint64_t extension);

/* Passes the host's current call to the firmware. */
struct sbi_result firmware_forward(struct hart *hart, unsigned count);

/* A call of the monitor's own, with up to six arguments. */
#define firmware_call(hart, extension, function, ...)                                              \
    compartment_enter(hart, FIRMWARE_COMPARTMENT,                                                  \
                      &(union message){.call = {{__VA_ARGS__}, function, extension}},              \
                      CAUSE_SUPERVISOR_ECALL)

#endif
