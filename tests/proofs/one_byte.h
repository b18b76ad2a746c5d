/* SPDX-License-Identifier: BSD-2-Clause */
/* What is proved of this byte holds of all, since it may be any. That spares the solver much. */
#ifndef TESTS_PROOFS_ONE_BYTE_H
#define TESTS_PROOFS_ONE_BYTE_H

#include "tests/proofs/proof.h"

#define PAGE_BITS (PHYSICAL_LIMIT - PAGE_SIZE)

static uint64_t byte;

/* For a range that does not wrap. */
static inline bool has(struct range range)
{
    return (range.base <= byte) & (byte < range.base + range.size);
}

static inline struct range any_pages(void)
{
    return (struct range){any_word() & PAGE_BITS, any_word() & PAGE_BITS};
}

#endif
