/* SPDX-License-Identifier: BSD-2-Clause */
#include <stdlib.h>
#include <string.h>

#include "lib/certificate/signature.h"
#include "lib/crypto/sha3.h"
#include "sdk/verify/verify.h"

#define PEM_MARK  "-----BEGIN"
#define PEM_BEGIN PEM_MARK " CERTIFICATE-----"
#define PEM_END   "-----END CERTIFICATE-----"
/* A DER sequence with a length of two bytes. */
#define DER_START "\x30\x82"

struct der {
    uint8_t bytes[CERTIFICATE_MAX];
    size_t size;
};

static bool decode_base64(struct der *der, const char *text, const char *end)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    unsigned bits = 0;
    unsigned count = 0;
    bool is_padded = false;

    for (; text < end; text++) {
        const char *digit = memchr(digits, *text, sizeof(digits) - 1);

        is_padded |= *text == '=';
        if (*text != '\0' && strchr("= \t\r\n", *text))
            continue;
        if (!digit || is_padded || der->size == sizeof(der->bytes))
            return false;
        bits = bits << 6 | (unsigned)(digit - digits);
        count += 6;
        if (count >= 8) {
            count -= 8;
            der->bytes[der->size++] = (uint8_t)(bits >> count);
        }
    }
    return true;
}

/* Every encoding of a certificate has the tag of an integer, 2, before any text of its maker's. */
static bool is_text(const char *text, const char *end)
{
    for (; text < end; text++)
        if ((unsigned char)*text < ' ' && *text != '\t' && *text != '\r' && *text != '\n')
            return false;
    return true;
}

/* A client that is given the file trusts every block in it, so a second one must not get by. */
static bool decode(struct der *der, const char *text, size_t size)
{
    const char *begin = size > 0 ? memmem(text, size, PEM_MARK, strlen(PEM_MARK)) : NULL;

    if (!begin) {
        if (size < strlen(DER_START) || size > sizeof(der->bytes) ||
            memcmp(text, DER_START, strlen(DER_START)) != 0)
            return false;
        memcpy(der->bytes, text, der->size = size);
        return true;
    }

    size_t left = text + size - begin;

    /* Or anyone's DER would pass for the certificate that it quotes. */
    if (!is_text(text, begin))
        return false;
    if (left < strlen(PEM_BEGIN) || memcmp(begin, PEM_BEGIN, strlen(PEM_BEGIN)) != 0 ||
        memmem(begin + 1, left - 1, PEM_MARK, strlen(PEM_MARK)))
        return false;

    const char *digits = begin + strlen(PEM_BEGIN);
    const char *end = memmem(digits, left - strlen(PEM_BEGIN), PEM_END, strlen(PEM_END));

    return end && decode_base64(der, digits, end);
}

static bool has_room_for_its_parts(const struct der *der)
{
    return der->size >= certificate_key_offset(der->bytes) + CERTIFICATE_KEY_SIZE +
                            sizeof(struct certificate_end);
}

unsigned dorami_verify_certificate(struct dorami_claims *claims, struct dorami_identity *found,
                                   const void *certificate, size_t size,
                                   const struct dorami_expected *expected,
                                   const struct dorami_identity *least)
{
    struct dorami_expected bound = *expected;
    struct der der = {0};
    uint8_t digest[SHA3_SIZE];

    if (!decode(&der, certificate, size) || !has_room_for_its_parts(&der))
        return verify_report(claims, found, NULL, 0, expected, least, true);

    size_t report_offset = der.size - sizeof(struct certificate_end);
    const struct certificate_end *end = (const void *)(der.bytes + report_offset);

    sha3_digest(digest, der.bytes, report_offset);
    bound.data = digest;
    bound.data_size = sizeof(digest);
    bound.allow &= DORAMI_ALLOW_DEBUG;

    unsigned mismatches =
        verify_report(claims, found, end->report, sizeof(end->report), &bound, least, true);
    unsigned unbound = DORAMI_MISMATCH_DATA | DORAMI_MISMATCH_PURPOSE;

    if (mismatches == DORAMI_MISMATCH_FORMAT)
        return mismatches;
    if ((mismatches & unbound) ||
        memcmp(end->signed_by, CERTIFICATE_SIGNED_BY, sizeof(end->signed_by)) != 0 ||
        !certificate_is_self_signed(der.bytes, der.size))
        mismatches |= DORAMI_MISMATCH_CERTIFICATE;
    return mismatches & ~unbound;
}
