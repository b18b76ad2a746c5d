/* SPDX-License-Identifier: BSD-2-Clause */
/* Pinned values as a C header, under the names that Keystone's verifiers and tools use. */
#ifndef CLI_C_HEADER_H
#define CLI_C_HEADER_H

#include "cli/pasted/reading.h"

/* Each value has an include guard of its own, so any of these outputs go together. */
void c_header_print(enum value_kind kind, const uint8_t *value);

#endif
