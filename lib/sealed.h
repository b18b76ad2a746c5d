/* SPDX-License-Identifier: BSD-2-Clause */
/* What starts sealed data. runtime/calls/seal.c has the construction. */
#ifndef LIB_SEALED_H
#define LIB_SEALED_H

#include <stdint.h>

#include "dorami/enclave_calls.h"

#define SEALED_MAGIC 0x532D494D41524F44 /* "DORAMI-S" */
#define SEALED_USE   "DORAMI sealed data 1"

enum sealed_format {
    SEALED_TO_MEASUREMENT = 1,
    SEALED_TO_AUTHOR = 2
};

struct sealed_header {
    uint64_t magic;
    uint32_t format;
    uint32_t version; /* of the signed enclave that sealed it; otherwise 0 */
    uint8_t nonce[16];
    uint8_t tag[32];
};

struct sealed_keys {
    uint8_t tag[32];
    uint8_t stream[32];
};

_Static_assert(sizeof(struct sealed_header) == DORAMI_SEAL_OVERHEAD, "programs count on this size");

#endif
