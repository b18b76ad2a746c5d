/* SPDX-License-Identifier: BSD-2-Clause */
/* What theorem 3 puts in place of assembly. CBMC skips it inline, so a CSR holds any value. */
#ifndef TESTS_PROOFS_SURROUNDINGS_H
#define TESTS_PROOFS_SURROUNDINGS_H

#include "monitor/caller.h"
#include "monitor/hart.h"
#include "tests/proofs/proof.h"

static inline void overwrite(void *bytes, size_t size)
{
    __CPROVER_havoc_slice(bytes, size);
}

uint64_t units_switch(struct units *old, const struct units *next)
{
    (void)*next;
    *old = (struct units){{any_word()}};
    return any_word();
}

#endif
