/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/verify/verify.h"

#include <string.h>

#include <dorami/enclave_calls.h>
#include <dorami/sbi.h>

#include "lib/certificate/layout.h"
#include "lib/crypto/ed25519.h"

#define HEADER_SIZE offsetof(struct dorami_report, body)

static bool header_is_known(const struct dorami_report *report, uint64_t last_purpose)
{
    return report->magic == DORAMI_REPORT_MAGIC && report->version == DORAMI_REPORT_VERSION &&
           (report->flags & ~(uint64_t)DORAMI_FLAG_DEBUG) == 0 && report->purpose <= last_purpose &&
           (report->reserved[0] | report->reserved[1] | report->reserved[2]) == 0;
}

/* Copies the bytes once, since they may lie in shared memory. Keystone's get an empty header. */
static bool parse(struct dorami_report *report, const void *bytes, size_t size,
                  uint64_t last_purpose)
{
    memset(report, 0, sizeof(*report));
    if (size == sizeof(report->body) || size == DORAMI_EYRIE_REPORT_SIZE)
        memcpy(&report->body, bytes, sizeof(report->body));
    else if (size != sizeof(*report) || !header_is_known(memcpy(report, bytes, size), last_purpose))
        return false;
    return report->body.data_size <= DORAMI_REPORT_DATA_MAX;
}

static bool is_certified(const struct dorami_monitor_certificate *monitor, const uint8_t *key)
{
    return ed25519_verify(monitor->signature, key, monitor,
                          offsetof(struct dorami_monitor_certificate, signature));
}

static bool is_signed(const struct dorami_report *report)
{
    size_t start = report->magic ? 0 : HEADER_SIZE;
    size_t end = offsetof(struct dorami_report, body.data) + report->body.data_size;

    return ed25519_verify(report->body.signature, report->body.monitor.public_key,
                          (const uint8_t *)report + start, end - start);
}

static void describe(struct dorami_claims *claims, const struct dorami_report *report)
{
    struct ed25519_key development;

    ed25519_key_from_seed(&development, (const uint8_t[32]){0});
    memcpy(claims->monitor, report->body.monitor.measurement, DORAMI_HASH_SIZE);
    memcpy(claims->enclave, report->body.measurement, DORAMI_HASH_SIZE);
    memcpy(claims->data, report->body.data, report->body.data_size);
    claims->data_size = report->body.data_size;
    claims->memory_size = report->memory_size;
    claims->keystone_format = !report->magic;
    claims->debug = report->flags & DORAMI_FLAG_DEBUG;
    claims->host_nonce = report->purpose == DORAMI_PURPOSE_HOST_NONCE;
    claims->development_key = is_certified(&report->body.monitor, development.public_key);
}

static bool has_data(const struct dorami_keystone_report *body, const void *data, size_t size)
{
    return body->data_size == size && (size == 0 || memcmp(body->data, data, size) == 0);
}

bool verify_signed(const struct dorami_signed *signed_as)
{
    const struct dorami_identity *identity = &signed_as->identity;

    return signed_as->magic == DORAMI_SIGNED_MAGIC && signed_as->format == 1 &&
           identity->name[sizeof(identity->name) - 1] == '\0' && identity->version <= UINT32_MAX &&
           ed25519_verify(signed_as->signature, identity->author, signed_as,
                          offsetof(struct dorami_signed, signature));
}

/* The monitor does not sign these bytes. It signs the measurement, and the author does too. */
static unsigned check_author(struct dorami_identity *found,
                             const struct dorami_keystone_report *body,
                             const struct dorami_identity *least)
{
    struct dorami_signed signed_as;
    const struct dorami_identity *identity = &signed_as.identity;
    unsigned mismatches = 0;

    memcpy(&signed_as, body->data + DORAMI_SIGNED_DATA_MAX, sizeof(signed_as));
    if (!verify_signed(&signed_as) ||
        memcmp(signed_as.measurement, body->measurement, DORAMI_HASH_SIZE) != 0)
        return DORAMI_MISMATCH_UNSIGNED;
    if (found)
        *found = *identity;
    if (memcmp(identity->author, least->author, sizeof(least->author)) != 0)
        mismatches |= DORAMI_MISMATCH_AUTHOR;
    if (strncmp(identity->name, least->name, sizeof(least->name)) != 0)
        mismatches |= DORAMI_MISMATCH_NAME;
    if (identity->version < least->version)
        mismatches |= DORAMI_MISMATCH_VERSION;
    return mismatches;
}

unsigned verify_report(struct dorami_claims *claims, struct dorami_identity *found,
                       const void *report, size_t size, const struct dorami_expected *expected,
                       const struct dorami_identity *least, bool is_of_certificate)
{
    uint64_t purpose = is_of_certificate ? PURPOSE_CERTIFICATE : DORAMI_PURPOSE_PROGRAM;
    struct dorami_report copy;
    const struct dorami_keystone_report *body = &copy.body;
    unsigned mismatches = 0;

    if (claims)
        memset(claims, 0, sizeof(*claims));
    if (found)
        memset(found, 0, sizeof(*found));
    if (!parse(&copy, report, size, is_of_certificate ? purpose : DORAMI_PURPOSE_HOST_NONCE))
        return DORAMI_MISMATCH_FORMAT;
    if (claims)
        describe(claims, &copy);

    if (!is_certified(&body->monitor, expected->device_key))
        mismatches |= DORAMI_MISMATCH_DEVICE_KEY;
    if (!is_signed(&copy))
        mismatches |= DORAMI_MISMATCH_SIGNATURE;
    if (memcmp(body->monitor.measurement, expected->monitor, DORAMI_HASH_SIZE) != 0)
        mismatches |= DORAMI_MISMATCH_MONITOR;
    if (least)
        mismatches |= check_author(found, body, least);
    else if (memcmp(body->measurement, expected->enclave, DORAMI_HASH_SIZE) != 0)
        mismatches |= DORAMI_MISMATCH_ENCLAVE;
    if (!(expected->allow & DORAMI_ALLOW_ANY_DATA) &&
        !has_data(body, expected->data, expected->data_size))
        mismatches |= DORAMI_MISMATCH_DATA;
    if (!(expected->allow & DORAMI_ALLOW_HOST_NONCE) && copy.purpose != purpose)
        mismatches |= DORAMI_MISMATCH_PURPOSE;
    if (!(expected->allow & DORAMI_ALLOW_DEBUG) && (copy.flags & DORAMI_FLAG_DEBUG))
        mismatches |= DORAMI_MISMATCH_DEBUG;
    return mismatches;
}

unsigned dorami_verify(struct dorami_claims *claims, const void *report, size_t size,
                       const struct dorami_expected *expected)
{
    return verify_report(claims, NULL, report, size, expected, NULL, false);
}

unsigned dorami_verify_signed(struct dorami_claims *claims, struct dorami_identity *found,
                              const void *report, size_t size,
                              const struct dorami_expected *expected,
                              const struct dorami_identity *least)
{
    return verify_report(claims, found, report, size, expected, least, false);
}

const char *dorami_mismatch_text(unsigned mismatches)
{
    switch (mismatches & -mismatches) {
    case 0:
        return "the report is good";
    case DORAMI_MISMATCH_FORMAT:
        return "the report's format is wrong: it is damaged, of a newer version, or not in the "
               "file's one certificate";
    case DORAMI_MISMATCH_DEVICE_KEY:
        return "the device key did not sign the report's monitor certificate";
    case DORAMI_MISMATCH_SIGNATURE:
        return "the report's signature is wrong: the report was altered";
    case DORAMI_MISMATCH_MONITOR:
        return "the monitor's measurement differs";
    case DORAMI_MISMATCH_ENCLAVE:
        return "the enclave's measurement differs";
    case DORAMI_MISMATCH_DATA:
        return "the nonce or data differs";
    case DORAMI_MISMATCH_PURPOSE:
        return "the host chose the report's data, not the program";
    case DORAMI_MISMATCH_DEBUG:
        return "the enclave runs in debug mode, which was not asked for";
    case DORAMI_MISMATCH_UNSIGNED:
        return "the report has no author's signature of its enclave";
    case DORAMI_MISMATCH_AUTHOR:
        return "another author signed the enclave";
    case DORAMI_MISMATCH_NAME:
        return "the enclave is signed under another name";
    case DORAMI_MISMATCH_VERSION:
        return "the enclave's version is too old";
    case DORAMI_MISMATCH_CERTIFICATE:
        return "the enclave did not make this certificate: its key or another part was replaced";
    default:
        return "unknown mismatch";
    }
}
