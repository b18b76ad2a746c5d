/* SPDX-License-Identifier: BSD-2-Clause */
/* Sealed data; docs/enclaves.md has the format. Addresses are the program's. */
#ifndef RUNTIME_SEAL_H
#define RUNTIME_SEAL_H

#include "runtime/linux.h"

/* Each gives the size of its output, or an errno. */
long seal(uint64_t output, uint64_t capacity, uint64_t input, uint64_t size);
long unseal(uint64_t output, uint64_t capacity, uint64_t input, uint64_t size);

#endif
