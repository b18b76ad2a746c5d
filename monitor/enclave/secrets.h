/* SPDX-License-Identifier: BSD-2-Clause */
/* The services that use the monitor's keys. Addresses are the calling enclave's. */
#ifndef MONITOR_ENCLAVE_SECRETS_H
#define MONITOR_ENCLAVE_SECRETS_H

#include <dorami/report.h>

#include "lib/crypto/ed25519.h"
#include "monitor/enclave/enclave.h"

/* Made by the loader. The device key itself is gone by the time the monitor runs. */
struct secrets {
    struct ed25519_key monitor_key;
    struct dorami_monitor_certificate certificate;
    uint8_t sealing_root[SHA3_SIZE];
    uint8_t random_key[SHA3_SIZE];
    bool has_entropy;
};

extern struct secrets secrets;

/* False on a machine with no entropy source. */
bool secrets_random(uint64_t *value);

enum sbi_error secrets_attest(const struct enclave *enclave, uint64_t output, uint64_t data,
                              uint64_t size, uint64_t purpose);

enum sbi_error secrets_sealing_key(const struct enclave *enclave, uint64_t output,
                                   uint64_t identifier, uint64_t size);

enum sbi_error secrets_author_key(const struct enclave *enclave, const uint64_t arguments[3]);

#endif
