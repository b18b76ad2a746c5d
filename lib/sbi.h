/* SPDX-License-Identifier: BSD-2-Clause */
/* Numbers of the RISC-V Supervisor Binary Interface. */
#ifndef LIB_SBI_H
#define LIB_SBI_H

#include <dorami/sbi.h>
#include <stdbool.h>
#include <stdint.h>

enum sbi_extension {
    SBI_LEGACY_SET_TIMER,
    SBI_LEGACY_PUTCHAR,
    SBI_LEGACY_GETCHAR,
    SBI_LEGACY_CLEAR_IPI,
    SBI_LEGACY_SEND_IPI,
    SBI_LEGACY_FENCE_I,
    SBI_LEGACY_SHUTDOWN = 8, /* after two more fences */
    SBI_BASE = 0x10,
    SBI_HSM = 0x48534D,
    SBI_PMU = 0x504D55,
    SBI_IPI = 0x735049,
    SBI_KEYSTONE = 0x08424B45,
    SBI_CPPC = 0x43505043,
    SBI_DBCN = 0x4442434E,
    SBI_FWFT = 0x46574654,
    SBI_RFENCE = 0x52464E43,
    SBI_SRST = 0x53525354,
    SBI_SUSP = 0x53555350,
    SBI_TIME = 0x54494D45,
};

enum sbi_error {
    SBI_OK = 0,
    SBI_FAILED = -1,
    SBI_NOT_SUPPORTED = -2,
    SBI_INVALID_PARAM = -3,
    SBI_DENIED = -4,
    SBI_INVALID_ADDRESS = -5,
    SBI_ALREADY_AVAILABLE = -6,
    SBI_INVALID_STATE = -10,
    SBI_DENIED_LOCKED = -14,
};

struct sbi_result {
    int64_t error;
    uint64_t value;
};

/* The experimental, vendor and firmware-specific spaces, less what the monitor serves. */
static inline bool sbi_is_custom(uint64_t extension)
{
    return extension >= 0x08000000 && extension <= 0x0AFFFFFF && extension != SBI_KEYSTONE &&
           extension != DORAMI_SBI_EXTENSION;
}

#endif
