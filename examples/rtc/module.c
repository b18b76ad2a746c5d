/* SPDX-License-Identifier: BSD-2-Clause */
/* A module that drives the real-time clock of QEMU's virt, and can reach nothing else. */
#include <dorami/module.h>

#include "rtc.h"

struct goldfish_rtc {
    uint32_t low; /* a read latches `high`; a write sets the time */
    uint32_t high;
};

static volatile struct goldfish_rtc *const rtc = (struct goldfish_rtc *)0x101000;

static uint64_t read_time(void)
{
    uint64_t low = rtc->low;

    return (uint64_t)rtc->high << 32 | low;
}

struct dorami_module_result dorami_module_call(uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3,
                                               uint64_t a4, uint64_t a5, uint64_t function,
                                               uint64_t extension)
{
    (void)a1, (void)a2, (void)a3, (void)a4, (void)a5, (void)extension;
    if (function == RTC_GET_TIME)
        return (struct dorami_module_result){DORAMI_MODULE_OK, read_time()};
    if (function != RTC_ADVANCE_TO)
        return (struct dorami_module_result){DORAMI_MODULE_NOT_SUPPORTED, 0};
    if (a0 < read_time())
        return (struct dorami_module_result){DORAMI_MODULE_INVALID_PARAM, 0};
    rtc->high = a0 >> 32;
    rtc->low = (uint32_t)a0;
    return (struct dorami_module_result){DORAMI_MODULE_OK, 0};
}
