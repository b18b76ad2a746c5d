/* SPDX-License-Identifier: BSD-2-Clause */
#include <dorami/verify.h>

#include <string.h>

#include <dorami/sbi.h>

#include "lib/ed25519.h"

#define HEADER_SIZE offsetof(struct dorami_report, body)

static bool header_is_known(const struct dorami_report *report)
{
    return report->magic == DORAMI_REPORT_MAGIC && report->version == DORAMI_REPORT_VERSION &&
           (report->flags & ~(uint64_t)DORAMI_FLAG_DEBUG) == 0 &&
           report->purpose <= DORAMI_PURPOSE_HOST_NONCE &&
           (report->reserved[0] | report->reserved[1] | report->reserved[2]) == 0;
}

/* Copies the bytes once, since they may lie in shared memory. Keystone's get an empty header. */
static bool parse(struct dorami_report *report, const void *bytes, size_t size)
{
    memset(report, 0, sizeof(*report));
    if (size == sizeof(report->body))
        memcpy(&report->body, bytes, size);
    else if (size != sizeof(*report) || !header_is_known(memcpy(report, bytes, size)))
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

unsigned dorami_verify(struct dorami_claims *claims, const void *report, size_t size,
                       const struct dorami_expected *expected)
{
    struct dorami_report copy;
    const struct dorami_keystone_report *body = &copy.body;
    unsigned mismatches = 0;

    if (claims)
        memset(claims, 0, sizeof(*claims));
    if (!parse(&copy, report, size))
        return DORAMI_MISMATCH_FORMAT;
    if (claims)
        describe(claims, &copy);

    if (!is_certified(&body->monitor, expected->device_key))
        mismatches |= DORAMI_MISMATCH_DEVICE_KEY;
    if (!is_signed(&copy))
        mismatches |= DORAMI_MISMATCH_SIGNATURE;
    if (memcmp(body->monitor.measurement, expected->monitor, DORAMI_HASH_SIZE) != 0)
        mismatches |= DORAMI_MISMATCH_MONITOR;
    if (memcmp(body->measurement, expected->enclave, DORAMI_HASH_SIZE) != 0)
        mismatches |= DORAMI_MISMATCH_ENCLAVE;
    if (!(expected->allow & DORAMI_ALLOW_ANY_DATA) &&
        !has_data(body, expected->data, expected->data_size))
        mismatches |= DORAMI_MISMATCH_DATA;
    if (!(expected->allow & DORAMI_ALLOW_HOST_NONCE) && copy.purpose != DORAMI_PURPOSE_PROGRAM)
        mismatches |= DORAMI_MISMATCH_PURPOSE;
    if (!(expected->allow & DORAMI_ALLOW_DEBUG) && (copy.flags & DORAMI_FLAG_DEBUG))
        mismatches |= DORAMI_MISMATCH_DEBUG;
    return mismatches;
}

const char *dorami_mismatch_text(unsigned mismatches)
{
    switch (mismatches & -mismatches) {
    case 0:
        return "the report is good";
    case DORAMI_MISMATCH_FORMAT:
        return "the report's format is wrong: it is damaged, or of a newer version";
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
    default:
        return "unknown mismatch";
    }
}
