/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The X.509 certificate of an enclave, in DER. sdk/launch/certificate.c writes it with blanks, and
 * that is measured; the runtime fills them in. Its last extension is a report, whose data is the
 * SHA3-512 of all bytes before it. So a verifier needs no parser, and none can be made to see
 * another key.
 */
#ifndef LIB_CERTIFICATE_LAYOUT_H
#define LIB_CERTIFICATE_LAYOUT_H

#include <stddef.h>

#include "dorami/report.h"

/* In the report's header. The runtime gives it to no program and to no host. */
#define PURPOSE_CERTIFICATE 2

/* The DER of the signature's algorithm, then the start of a string of 512 bits. */
#define CERTIFICATE_ALGORITHM "\x30\x05\x06\x03\x2B\x65\x70"
#define CERTIFICATE_SIGNED_BY CERTIFICATE_ALGORITHM "\x03\x41\x00"

/* Offsets from the start, but for the sizes. */
enum {
    CERTIFICATE_BODY = 4, /* what is signed reaches from here to the end of the report */
    CERTIFICATE_SERIAL = 16,
    CERTIFICATE_SERIAL_SIZE = 15, /* after a first byte that keeps it positive */
    CERTIFICATE_NAME_SIZE = 50,   /* one byte; the name comes twice before the key */
    CERTIFICATE_KEY_BESIDE_NAMES = 110,
    CERTIFICATE_KEY_SIZE = 32,
    CERTIFICATE_MAX = 2400
};

struct certificate_end {
    uint8_t report[sizeof(struct dorami_report)];
    uint8_t signed_by[sizeof(CERTIFICATE_SIGNED_BY) - 1];
    uint8_t signature[DORAMI_SIGNATURE_SIZE];
};

static inline size_t certificate_key_offset(const uint8_t *certificate)
{
    return CERTIFICATE_KEY_BESIDE_NAMES + 2 * (size_t)certificate[CERTIFICATE_NAME_SIZE];
}

#endif
