/* SPDX-License-Identifier: BSD-2-Clause */
/* Firmware features. They are bits of the host's menvcfg, which is blanked for an enclave. */
#include "monitor/host/calls.h"
#include "monitor/pmp.h"

enum {
    FEATURE_SET,
    FEATURE_GET,
    FLAG_LOCK = 1,
    MISALIGNED_DELEGATION = 0,
    POINTER_MASKING = 5
};

/* Misaligned accesses are always delegated, and double traps never detected. */
static const uint64_t masks[] = {0, ENVCFG_LANDING_PADS,    ENVCFG_SHADOW_STACKS,
                                 0, ENVCFG_UPDATE_ACCESSED, ENVCFG_POINTER_MASKING};

/* Writes a field, and says whether the hart took it. If it did not, or for a trial, undoes that. */
static bool write_field(uint64_t mask, uint64_t bits, bool is_trial)
{
    uint64_t old = csr_read(menvcfg);

    csr_write(menvcfg, (old & ~mask) | bits);

    bool is_taken = (csr_read(menvcfg) & mask) == bits;

    if (is_trial || !is_taken)
        csr_write(menvcfg, old);
    pmp_fence();
    return is_taken;
}

/* Pointer masking counts the masked bits: its field is 2 for 7 of them, and 3 for 16. */
static uint64_t value_of(uint32_t feature, uint64_t bits)
{
    if (feature == POINTER_MASKING && bits != 0)
        return bits == ENVCFG_POINTER_MASKING ? 16 : 7;
    return bits != 0 || feature == MISALIGNED_DELEGATION;
}

struct sbi_result features_serve(struct hart *hart)
{
    const uint64_t *arguments = hart_arguments(hart);
    uint64_t function = hart->registers[REG_A6];
    uint32_t feature = arguments[0];

    if (function > FEATURE_GET || feature > POINTER_MASKING)
        return sbi_error(function > FEATURE_GET ? SBI_NOT_SUPPORTED : SBI_DENIED);

    uint64_t mask = masks[feature];
    uint64_t least = mask & ~(mask >> 1);
    uint64_t bits = arguments[1] == 0 ? 0 : arguments[1] == 7 ? least : mask;

    if (feature != MISALIGNED_DELEGATION &&
        !(mask != 0 && platform.has.envcfg &&
          (write_field(mask, least, true) || write_field(mask, mask, true))))
        return sbi_error(SBI_NOT_SUPPORTED);
    if (function == FEATURE_GET)
        return sbi_value(value_of(feature, mask != 0 ? csr_read(menvcfg) & mask : 0));
    if (hart->locked_features & BIT(feature))
        return sbi_error(SBI_DENIED_LOCKED);
    if (arguments[2] > FLAG_LOCK || value_of(feature, bits) != arguments[1])
        return sbi_error(mask == 0 && arguments[1] == 0 ? SBI_DENIED : SBI_INVALID_PARAM);
    if (mask != 0 && !write_field(mask, bits, false))
        return sbi_error(SBI_INVALID_PARAM);
    hart->locked_features |= arguments[2] << feature;
    return sbi_value(0);
}
