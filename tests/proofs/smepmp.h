/* SPDX-License-Identifier: BSD-2-Clause */
/* PMP with mseccfg.MML and MMWP set, from the privileged specification's chapters on both. */
#ifndef TESTS_PROOFS_SMEPMP_H
#define TESTS_PROOFS_SMEPMP_H

#include <stdbool.h>
#include <stdint.h>

/* Of machine mode, and of supervisor and user mode. */
enum rights {
    M_R = 1,
    M_W = 2,
    M_X = 4,
    SU_R = 8,
    SU_W = 16,
    SU_X = 32,
    SU_RWX = SU_R | SU_W | SU_X
};

/* What the specification leaves to a hart. */
struct pmp_hardware {
    unsigned entries;
    uint64_t address_mask; /* the bits that a pmpaddr register has */
    uint64_t grain_mask;   /* 2^G - 1 */
};

enum matching {
    MATCH_OFF,
    MATCH_TOR,
    MATCH_NA4,
    MATCH_NAPOT
};

static inline enum matching smepmp_matching(uint8_t config)
{
    return config >> 3 & 3;
}

static inline unsigned smepmp_truth_table(uint8_t config)
{
    /* In the order of the specification's rows: L, R, W, X. */
    static const uint8_t rows[16] = {0,    SU_X,        M_R | M_W | SU_R, M_R | M_W | SU_R | SU_W,
                                     SU_R, SU_R | SU_X, SU_R | SU_W,      SU_RWX,
                                     0,    M_X,         M_X | SU_X,       M_R | M_X | SU_X,
                                     M_R,  M_R | M_X,   M_R | M_W,        M_R | SU_R};

    return rows[(config >> 7) << 3 | (config & 1) << 2 | (config & 2) | (config >> 2 & 1)];
}

/* Whether an entry matches a byte, after these values were written to the registers. */
static inline bool smepmp_matches(struct pmp_hardware hardware, const uint8_t configs[16],
                                  const uint64_t addresses[16], unsigned entry, uint64_t accessed)
{
    uint64_t word = accessed >> 2;
    uint64_t address = addresses[entry] & hardware.address_mask;
    uint64_t below = entry > 0 ? addresses[entry - 1] & hardware.address_mask : 0;
    uint64_t pattern = address | hardware.grain_mask >> 1;
    uint64_t ignored = pattern ^ (pattern + 1);

    switch (entry < hardware.entries ? smepmp_matching(configs[entry]) : MATCH_OFF) {
    case MATCH_TOR:
        return (below & ~hardware.grain_mask) <= word && word < (address & ~hardware.grain_mask);
    case MATCH_NA4:
        return word == address;
    case MATCH_NAPOT:
        return (word | ignored) == (pattern | ignored);
    default:
        return false;
    }
}

/* The lowest entry that matches decides. With none, no mode has any right. */
static inline unsigned smepmp_rights(const uint8_t configs[16], const bool matches[16])
{
    for (unsigned entry = 0; entry < 16; entry++)
        if (matches[entry])
            return smepmp_truth_table(configs[entry]);
    return 0;
}

#endif
