/* SPDX-License-Identifier: BSD-2-Clause */
/* What each fuzz target defines. It calls abort() when the code under test breaks a promise. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
