/* SPDX-License-Identifier: BSD-2-Clause */
/* Checks an attestation report, DORAMI's or Keystone's, on any machine. Part of libdorami. */
#ifndef DORAMI_VERIFY_H
#define DORAMI_VERIFY_H

#include <stdbool.h>
#include <stddef.h>

#include <dorami/author.h>
#include <dorami/report.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Eyrie hands its application Keystone's report at the start of so many bytes. */
#define DORAMI_EYRIE_REPORT_SIZE 2048

/* What a verifier may put up with. With none of these it is strictest. */
enum {
    /* An enclave that tells its host where it crashed. */
    DORAMI_ALLOW_DEBUG = 1 << 0,
    /* Data that the host chose. It shows that the report is fresh, and nothing more. */
    DORAMI_ALLOW_HOST_NONCE = 1 << 1,
    /* Any data: the caller checks claims.data itself, and must find its nonce there. */
    DORAMI_ALLOW_ANY_DATA = 1 << 2
};

/* What the verifier knows from a source that it trusts, never from the report. */
struct dorami_expected {
    uint8_t device_key[DORAMI_PUBLIC_KEY_SIZE];
    uint8_t monitor[DORAMI_HASH_SIZE];
    uint8_t enclave[DORAMI_HASH_SIZE];
    const void *data;
    size_t data_size;
    unsigned allow;
};

/* What the report says. To be believed only if dorami_verify gave 0. */
struct dorami_claims {
    uint8_t monitor[DORAMI_HASH_SIZE];
    uint8_t enclave[DORAMI_HASH_SIZE];
    uint8_t data[DORAMI_REPORT_DATA_MAX];
    size_t data_size;
    uint64_t memory_size; /* 0 in Keystone's format, which does not attest it */
    bool keystone_format;
    bool debug;
    bool host_nonce;
    bool development_key; /* certified by the key that everyone has: such a report proves nothing */
};

enum dorami_mismatch {
    DORAMI_MISMATCH_FORMAT = 1 << 0,     /* not a report of a known version; comes alone */
    DORAMI_MISMATCH_DEVICE_KEY = 1 << 1, /* that key did not certify the report's monitor */
    DORAMI_MISMATCH_SIGNATURE = 1 << 2,  /* the monitor did not sign this report */
    DORAMI_MISMATCH_MONITOR = 1 << 3,
    DORAMI_MISMATCH_ENCLAVE = 1 << 4,
    DORAMI_MISMATCH_DATA = 1 << 5,
    DORAMI_MISMATCH_PURPOSE = 1 << 6, /* the host chose the data, not the program */
    DORAMI_MISMATCH_DEBUG = 1 << 7,
    DORAMI_MISMATCH_UNSIGNED = 1 << 8, /* no author signed the report's enclave */
    DORAMI_MISMATCH_AUTHOR = 1 << 9,
    DORAMI_MISMATCH_NAME = 1 << 10,
    DORAMI_MISMATCH_VERSION = 1 << 11,    /* an earlier one than was asked for */
    DORAMI_MISMATCH_CERTIFICATE = 1 << 12 /* the report was not made for this certificate */
};

/* Gives 0 if the report is good, else each dorami_mismatch that applies. claims may be NULL. */
unsigned dorami_verify(struct dorami_claims *claims, const void *report, size_t size,
                       const struct dorami_expected *expected);

/*
 * The same for any enclave of least's author and name, and of its version or a later one.
 * expected->enclave is ignored. `found` gets what the report says, or zeros; it may be NULL.
 */
unsigned dorami_verify_signed(struct dorami_claims *claims, struct dorami_identity *found,
                              const void *report, size_t size,
                              const struct dorami_expected *expected,
                              const struct dorami_identity *least);

/*
 * The same for the certificate of `dorami run --tls`: as DER, or as the only PEM block in a text.
 * 0 means that only that enclave has the certificate's key. expected->data is ignored. With NULL
 * for `least`, expected->enclave counts.
 */
unsigned dorami_verify_certificate(struct dorami_claims *claims, struct dorami_identity *found,
                                   const void *certificate, size_t size,
                                   const struct dorami_expected *expected,
                                   const struct dorami_identity *least);

/* A sentence on the lowest mismatch that is set. */
const char *dorami_mismatch_text(unsigned mismatches);

#ifdef __cplusplus
}
#endif

#endif
