/* SPDX-License-Identifier: BSD-2-Clause */
/* Who the enclave is: its measurement or, if it is signed, its author, name and version. */
#ifndef RUNTIME_MACHINE_IDENTITY_H
#define RUNTIME_MACHINE_IDENTITY_H

#include "runtime/machine/machine.h"

/* Ends a signed enclave unless this is its author's signature. */
void identity_init(const uint8_t signature[DORAMI_SIGNATURE_SIZE]);

static inline bool identity_is_signed(void)
{
    return machine.manifest->flags & LAUNCH_SIGNED;
}

/* 0 if it is not signed. */
static inline uint32_t identity_version(void)
{
    return machine.manifest->identity.version;
}

/* The key that this version or an earlier one has for one use. EKEYREJECTED for a later one. */
long identity_key(void *key, const char *use, uint32_t version);

long identity_report(struct dorami_report *report, const void *data, size_t size, uint64_t purpose);

#endif
