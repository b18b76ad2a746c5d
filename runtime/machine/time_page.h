/* SPDX-License-Identifier: BSD-2-Clause */
/* What the vDSO reads, for C and assembly. */
#ifndef RUNTIME_MACHINE_TIME_PAGE_H
#define RUNTIME_MACHINE_TIME_PAGE_H

/*
 * Below the vDSO's code lies a page that all programs share and only read, and below that one of
 * each program's own, where the vDSO keeps the latest time that it gave.
 */
#define TIME_PAGE_DISTANCE   0x1000
#define LATEST_PAGE_DISTANCE 0x2000

#define TIME_SCALE       0
#define TIME_BASE        8
#define TIME_REAL_OFFSET 16
#define TIME_FRESH_UNTIL 24
#define TIME_SCALE_SHIFT 32

#ifndef __ASSEMBLER__
#include <stdint.h>

/* The monotonic time is base + (ticks * scale >> TIME_SCALE_SHIFT). */
struct time_page {
    uint64_t scale;
    uint64_t base;
    int64_t real_offset;
    /* From this monotonic time on, the runtime must be asked. */
    int64_t fresh_until;
};

_Static_assert(__builtin_offsetof(struct time_page, fresh_until) == TIME_FRESH_UNTIL, "the vDSO's");
#endif

#endif
