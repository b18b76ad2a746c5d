/* SPDX-License-Identifier: BSD-2-Clause */
/* A proof says nothing of a machine or an image that the loader refuses. */
#ifndef TESTS_PROOFS_REFUSAL_H
#define TESTS_PROOFS_REFUSAL_H

#include "lib/machine/machine.h"
#include "tests/proofs/proof.h"

void machine_refuse(const char *format, ...)
{
    (void)format;
    assume(false);
    __builtin_unreachable();
}

#endif
