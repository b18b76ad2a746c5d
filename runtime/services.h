/* SPDX-License-Identifier: BSD-2-Clause */
/* The calls of include/dorami/enclave.h, and getrandom. */
#ifndef RUNTIME_SERVICES_H
#define RUNTIME_SERVICES_H

#include "runtime/linux.h"

/* Sends the host a report of its nonce, marked as such. */
void services_answer_nonce(const uint8_t *nonce, size_t size);
long services_system_call(uint64_t number, const uint64_t *a);

#endif
