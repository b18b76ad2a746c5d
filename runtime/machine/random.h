/* SPDX-License-Identifier: BSD-2-Clause */
/* Random bytes, stretched from a seed that the monitor gives. The host has no part in them. */
#ifndef RUNTIME_MACHINE_RANDOM_H
#define RUNTIME_MACHINE_RANDOM_H

#include "runtime/base/linux.h"

void random_init(void);
/* False, with no change, on a machine with no entropy source. */
bool random_fill(void *bytes, size_t size);

#endif
