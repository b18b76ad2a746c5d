/* SPDX-License-Identifier: BSD-2-Clause */
/* Measurements depend on every byte that this writes. The fields are those of RFC 5280 and 8410. */
#include "sdk/launch/certificate.h"

#include <arpa/inet.h>
#include <string.h>

#define HOST_NAME_LIMIT   253
#define LABEL_LIMIT       63
#define COMMON_NAME_LIMIT 64

enum tag {
    OCTETS = 0x04,
    UTF8 = 0x0C,
    SEQUENCE = 0x30,
    SET = 0x31,
    DNS_NAME = 0x82,
    IP_ADDRESS = 0x87,
    EXTENSIONS = 0xA3
};

#define VERSION_3        "\xA0\x03\x02\x01\x02"
#define SERIAL_START     "\x02\x10\x40"
#define COMMON_NAME      "\x06\x03\x55\x04\x03"
#define ALTERNATIVE_NAME "\x06\x03\x55\x1D\x11"
#define KEY_START        "\x30\x2A" CERTIFICATE_ALGORITHM "\x03\x21\x00"
#define NO_AUTHORITY     "\x30\x0C\x06\x03\x55\x1D\x13\x01\x01\xFF\x04\x02\x30\x00"
/* The key lives as long as its enclave, which has no clock that it can trust. */
#define FOR_EVER                                                                                   \
    "\x30\x20\x17\x0D"                                                                             \
    "700101000000Z\x18\x0F"                                                                        \
    "99991231235959Z"
/* docs/tls.md has its numbers. */
#define REPORT_EXTENSION                                                                           \
    "\x06\x22\x2A\x86\x48\x86\xF7\x14\x01\xBE\x40\x93\x7A\x82\xC2\x76\x81\x8F"                     \
    "\x4B\x83\xDD\x1F\x81\x9A\x43\x82\x83\x55\x81\xDF\xA0\x3A\x85\x9D\xC2\x31"

/* PKCS #8, with 32 bytes for the seed at its end. */
static const uint8_t blank_key[48] =
    "\x30\x2E\x02\x01\x00" CERTIFICATE_ALGORITHM "\x04\x22\x04\x20";

/* DER is written from its end, since each length comes before its content. */
static uint8_t *put(uint8_t *before, const void *bytes, size_t size)
{
    return memcpy(before - size, bytes, size);
}

#define put_constant(before, text) put(before, text, sizeof(text) - 1)

static uint8_t *wrap(enum tag tag, uint8_t *start, const uint8_t *end)
{
    size_t size = end - start;

    *--start = (uint8_t)size;
    if (size > UINT8_MAX)
        *--start = (uint8_t)(size >> 8);
    if (size > INT8_MAX)
        *--start = size > UINT8_MAX ? 0x82 : 0x81;
    *--start = tag;
    return start;
}

static uint8_t *put_common_name(uint8_t *end, const char *name)
{
    const char *shown = strlen(name) <= COMMON_NAME_LIMIT ? name : "DORAMI enclave";
    uint8_t *at = put_constant(wrap(UTF8, put(end, shown, strlen(shown)), end), COMMON_NAME);

    return wrap(SEQUENCE, wrap(SET, wrap(SEQUENCE, at, end), end), end);
}

/* Gives its size, or 0 if the text is no address. */
static size_t read_address(uint8_t address[sizeof(struct in6_addr)], const char *text)
{
    if (inet_pton(AF_INET, text, address) == 1)
        return sizeof(struct in_addr);
    return inet_pton(AF_INET6, text, address) == 1 ? sizeof(struct in6_addr) : 0;
}

static uint8_t *put_alternative_name(uint8_t *end, const char *name)
{
    uint8_t address[sizeof(struct in6_addr)];
    size_t size = read_address(address, name);
    uint8_t *at = size != 0 ? wrap(IP_ADDRESS, put(end, address, size), end)
                            : wrap(DNS_NAME, put(end, name, strlen(name)), end);

    at = wrap(OCTETS, wrap(SEQUENCE, at, end), end);
    return wrap(SEQUENCE, put_constant(at, ALTERNATIVE_NAME), end);
}

/* Over zeros, which are its blanks. */
static uint8_t *put_certificate(uint8_t *end, const char *name)
{
    uint8_t *body_end = put_constant(end - DORAMI_SIGNATURE_SIZE, CERTIFICATE_SIGNED_BY);
    uint8_t *at = wrap(OCTETS, body_end - sizeof(struct dorami_report), body_end);

    at = wrap(SEQUENCE, put_constant(wrap(OCTETS, at, body_end), REPORT_EXTENSION), body_end);
    at = put_constant(put_alternative_name(at, name), NO_AUTHORITY);
    at = wrap(EXTENSIONS, wrap(SEQUENCE, at, body_end), body_end);
    at = put_constant(at - CERTIFICATE_KEY_SIZE, KEY_START);
    at = put_common_name(put_constant(put_common_name(at, name), FOR_EVER), name);
    at = put_constant(at, CERTIFICATE_ALGORITHM);
    at = put_constant(at - CERTIFICATE_SERIAL_SIZE, VERSION_3 SERIAL_START);
    return wrap(SEQUENCE, wrap(SEQUENCE, at, body_end), end);
}

static bool is_host_name(const char *name)
{
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

    if (strlen(name) > HOST_NAME_LIMIT)
        return false;
    for (name += strncmp(name, "*.", 2) == 0 ? 2 : 0;; name++) {
        size_t length = strspn(name, letters);

        name += length;
        if (length == 0 || length > LABEL_LIMIT || *name != '.')
            return length > 0 && length <= LABEL_LIMIT && *name == '\0';
    }
}

bool certificate_make_blanks(struct input files[2], uint8_t room[CERTIFICATE_MAX], const char *name,
                             struct dorami_error *error)
{
    uint8_t address[sizeof(struct in6_addr)];
    uint8_t *end = room + CERTIFICATE_MAX;

    if (!is_host_name(name) && read_address(address, name) == 0)
        return fail(error, EINVAL,
                    "--tls '%.300s' is neither a host's name nor an address; give one such as "
                    "example.org, in ASCII and with no scheme or port",
                    name);
    memset(room, 0, CERTIFICATE_MAX);

    uint8_t *start = put_certificate(end, name);

    files[0] = (struct input){"/run/dorami/key.pem", blank_key, sizeof(blank_key)};
    files[1] = (struct input){"/run/dorami/cert.pem", start, end - start};
    return true;
}
