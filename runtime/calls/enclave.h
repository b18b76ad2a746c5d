/* SPDX-License-Identifier: BSD-2-Clause */
/* What only an enclave offers: reports, and calls to its host. */
#ifndef RUNTIME_CALLS_ENCLAVE_H
#define RUNTIME_CALLS_ENCLAVE_H

#include "runtime/base/linux.h"

/* Sends the host a report of its nonce. */
void enclave_answer_nonce(const uint8_t *nonce, size_t size);

#endif
