/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/machine/identity.h"

#include "dorami/enclave_calls.h"
#include "lib/crypto/sha3.h"
#include "lib/sbi.h"
#include "runtime/endings.h"

_Static_assert(DORAMI_SIGNED_DATA_MAX + sizeof(struct dorami_signed) == DORAMI_REPORT_DATA_MAX,
               "the signature ends the report's data");

/* All but the measurement, which the monitor knows. */
static struct dorami_signed claim;

/* The monitor checks the signature at each call, so its last answer is kept. */
static struct {
    uint8_t bytes[DORAMI_SEALING_KEY_SIZE];
    uint32_t version;
} author_key;

static int64_t fetch_author_key(uint32_t version)
{
    int64_t error = machine_call_monitor((uintptr_t)author_key.bytes, (uintptr_t)&claim, version, 0,
                                         DORAMI_SBI_AUTHOR_KEY)
                        .error;

    if (error == SBI_OK)
        author_key.version = version;
    return error;
}

void identity_init(const uint8_t signature[DORAMI_SIGNATURE_SIZE])
{
    if (!identity_is_signed())
        return;
    claim = (struct dorami_signed){DORAMI_SIGNED_MAGIC, 1, machine.manifest->identity, {0}, {0}};
    memcpy(claim.signature, signature, sizeof(claim.signature));

    int64_t error = fetch_author_key(identity_version());

    if (error != SBI_OK)
        machine_exit(error == SBI_NOT_SUPPORTED ? ENDED_WITHOUT_AUTHORS : ENDED_BY_WRONG_SIGNATURE);
}

long identity_key(void *key, const char *use, uint32_t version)
{
    struct sha3 hash;

    if (version > identity_version())
        return -EKEYREJECTED;
    if (!identity_is_signed())
        return machine_call_monitor((uintptr_t)key, (uintptr_t)use, strlen(use), 0,
                                    DORAMI_SBI_SEALING_KEY)
                       .error
                   ? -EIO
                   : 0;
    if (version != author_key.version && fetch_author_key(version) != SBI_OK)
        return -EIO;
    sha3_init(&hash);
    sha3_update(&hash, author_key.bytes, sizeof(author_key.bytes));
    sha3_update(&hash, use, strlen(use));
    sha3_final(key, &hash);
    return 0;
}

long identity_report(struct dorami_report *report, const void *data, size_t size, uint64_t purpose)
{
    if (identity_is_signed() && size > DORAMI_SIGNED_DATA_MAX)
        return -EMSGSIZE;
    if (machine_call_monitor((uintptr_t)report, (uintptr_t)data, size, purpose, DORAMI_SBI_ATTEST)
            .error)
        return -EIO;
    if (identity_is_signed()) {
        uint8_t *tail = report->body.data + DORAMI_SIGNED_DATA_MAX;

        memcpy(tail, &claim, sizeof(claim));
        memcpy(tail + offsetof(struct dorami_signed, measurement), report->body.measurement,
               DORAMI_HASH_SIZE);
    }
    return 0;
}
