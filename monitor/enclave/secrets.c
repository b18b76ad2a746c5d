/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/secrets.h"

#include <dorami/author.h>
#include <string.h>

#include "lib/crypto/wipe.h"
#include "monitor/caller.h"

struct secrets secrets;

static _Atomic uint64_t random_counter;

/* SHA3-512(key, number, data). With SHA-3, a secret prefix makes a pseudorandom function. */
static void derive(uint8_t output[SHA3_SIZE], const uint8_t key[SHA3_SIZE], uint64_t number,
                   const void *data, size_t size)
{
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, key, SHA3_SIZE);
    sha3_update(&hash, &number, sizeof(number));
    sha3_update(&hash, data, size);
    sha3_final(output, &hash);
}

/* Keystone counts an output that cannot be written as a bad argument. */
static enum sbi_error deliver(const struct enclave *enclave, uint64_t output, void *result,
                              size_t size, enum addressing addressing)
{
    bool written = caller_write(output, result, size, addressing);

    wipe(result, size);
    return written ? SBI_OK : enclave->speaks_keystone ? SBI_INVALID_PARAM : SBI_INVALID_ADDRESS;
}

bool secrets_random(uint64_t *value)
{
    uint8_t block[SHA3_SIZE];

    if (!secrets.has_entropy)
        return false;
    /* Should assumption 14 fail, two boots still part ways, unless the firmware stops this. */
    uint64_t moment = csr_read(mcycle);

    derive(block, secrets.random_key, atomic_fetch_add(&random_counter, 1), &moment,
           sizeof(moment));
    memcpy(value, block, sizeof(*value));
    wipe(block, sizeof(block));
    return true;
}

enum sbi_error secrets_attest(const struct enclave *enclave, uint64_t output, uint64_t data,
                              uint64_t size, uint64_t purpose)
{
    struct dorami_report report = {
        .magic = DORAMI_REPORT_MAGIC,
        .version = DORAMI_REPORT_VERSION,
        .flags = enclave->context->flags,
        .memory_size = enclave->memory.size,
        .purpose = purpose,
        .body = {.data_size = size, .monitor = secrets.certificate},
    };
    /* Keystone's report is the body alone. */
    size_t skipped = enclave->speaks_keystone ? offsetof(struct dorami_report, body) : 0;
    uint8_t *start = (uint8_t *)&report + skipped;

    if (size > DORAMI_REPORT_DATA_MAX)
        return SBI_INVALID_PARAM;
    if (!caller_read(report.body.data, data, size, VIRTUAL))
        return SBI_INVALID_ADDRESS;
    memcpy(report.body.measurement, enclave->context->measurement, SHA3_SIZE);
    ed25519_sign(report.body.signature, &secrets.monitor_key, start,
                 offsetof(struct dorami_report, body.data) + size - skipped);
    return deliver(enclave, output, start, sizeof(report) - skipped, VIRTUAL);
}

/* SHA3-512(measurement, identifier) */
static bool hash_identity(uint8_t identity[SHA3_SIZE], const struct enclave *enclave,
                          uint64_t identifier, uint64_t size, enum addressing addressing)
{
    uint8_t chunk[256];
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, enclave->context->measurement, SHA3_SIZE);
    for (uint64_t done = 0; done < size; done += sizeof(chunk)) {
        size_t length = size - done < sizeof(chunk) ? size - done : sizeof(chunk);

        if (!caller_read(chunk, identifier + done, length, addressing))
            return false;
        sha3_update(&hash, chunk, length);
    }
    sha3_final(identity, &hash);
    return true;
}

enum sbi_error secrets_sealing_key(const struct enclave *enclave, uint64_t output,
                                   uint64_t identifier, uint64_t size)
{
    /* Keystone's key is twice as long and signed, and its addresses are physical. */
    bool keystone = enclave->speaks_keystone;
    enum addressing addressing = keystone ? PHYSICAL : VIRTUAL;
    uint8_t identity[SHA3_SIZE];
    struct {
        uint8_t key[2][SHA3_SIZE];
        uint8_t signature[DORAMI_SIGNATURE_SIZE];
    } result;

    if (size > DORAMI_SEALING_ID_MAX)
        return SBI_INVALID_PARAM;
    if (!hash_identity(identity, enclave, identifier, size, addressing))
        return SBI_INVALID_ADDRESS;
    derive(result.key[0], secrets.sealing_root, 0, identity, sizeof(identity));
    if (keystone) {
        derive(result.key[1], secrets.sealing_root, 1, identity, sizeof(identity));
        ed25519_sign(result.signature, &secrets.monitor_key, result.key, sizeof(result.key));
    }
    return deliver(enclave, output, &result, keystone ? sizeof(result) : SHA3_SIZE, addressing);
}

enum sbi_error secrets_author_key(const struct enclave *enclave, const uint64_t arguments[3])
{
    struct dorami_signed claim;
    uint8_t key[SHA3_SIZE];

    if (!caller_read(&claim, arguments[1], sizeof(claim), VIRTUAL))
        return SBI_INVALID_ADDRESS;
    memcpy(claim.measurement, enclave->context->measurement, SHA3_SIZE);
    if (claim.magic != DORAMI_SIGNED_MAGIC || arguments[2] > claim.identity.version ||
        !ed25519_verify(claim.signature, claim.identity.author, &claim,
                        offsetof(struct dorami_signed, signature)))
        return SBI_DENIED;
    claim.identity.version = arguments[2];
    /* After the sealing keys' 0 and 1, so 3 for a debug enclave. */
    derive(key, secrets.sealing_root, 2 + enclave->context->flags, &claim.identity,
           sizeof(claim.identity));
    return deliver(enclave, arguments[0], key, sizeof(key), VIRTUAL);
}
