/* SPDX-License-Identifier: BSD-2-Clause */
/* Numbers and sizes, as people type and paste them. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "cli/cli.h"

/* White space, a byte-order mark, a no-break space and a zero-width space, in UTF-8. */
static const char *skip_blanks(const char *text)
{
    for (;;) {
        if (isspace((unsigned char)*text))
            text++;
        else if (!strncmp(text, "\xC2\xA0", 2))
            text += 2;
        else if (!strncmp(text, "\xEF\xBB\xBF", 3) || !strncmp(text, "\xE2\x80\x8B", 3))
            text += 3;
        else
            return text;
    }
}

/* 16 for anything but a hex digit. */
static unsigned digit_value(char digit)
{
    int lower = tolower((unsigned char)digit);

    if (!isxdigit(lower))
        return 16;
    return (unsigned)(isdigit(lower) ? lower - '0' : lower - 'a' + 10);
}

static bool has_hex_prefix(const char *text)
{
    return !strncasecmp(text, "0x", 2) && digit_value(text[2]) < 16;
}

/* Gives what follows the number, or NULL if there is none or it overflows. Never octal. */
static const char *read_integer(uint64_t *value, const char *text)
{
    unsigned base = 10;

    text = skip_blanks(text);
    if (has_hex_prefix(text)) {
        base = 16;
        text += 2;
    }
    if (digit_value(*text) >= base)
        return NULL;
    for (*value = 0; digit_value(*text) < base; text++) {
        if (__builtin_mul_overflow(*value, base, value) ||
            __builtin_add_overflow(*value, digit_value(*text), value))
            return NULL;
        if (text[1] == '_' && digit_value(text[2]) < base)
            text++;
    }
    return text;
}

uint64_t cli_parse_number(const char *what, const char *text, uint64_t least, uint64_t most)
{
    uint64_t value;
    const char *rest = read_integer(&value, text);

    if (!rest || *skip_blanks(rest) || value < least || value > most)
        cli_refuse("%s: '%s' is not a number from %" PRIu64 " to %" PRIu64
                   "; write it in decimal, or in hex after 0x",
                   what, text, least, most);
    return value;
}

/* K, KB and KiB all mean 1024, as they do to QEMU and Linux. Gives 0 for no known unit. */
static uint64_t unit_value(const char *text)
{
    static const char prefixes[] = "KMGT";
    const char *prefix = *text ? strchr(prefixes, toupper((unsigned char)*text)) : NULL;
    uint64_t unit = 1;

    if (prefix) {
        unit <<= 10 * (prefix - prefixes + 1);
        text += tolower((unsigned char)text[1]) == 'i' ? 2 : 1;
    }
    if (tolower((unsigned char)*text) == 'b')
        text++;
    return *skip_blanks(text) ? 0 : unit;
}

static bool read_size(uint64_t *size, const char *text)
{
    uint64_t numerator = 0;
    uint64_t denominator = 1;
    const char *rest = read_integer(size, text);

    if (!rest)
        return false;
    if (*rest == '.' && !has_hex_prefix(skip_blanks(text))) {
        for (rest++; digit_value(*rest) < 10 && denominator < 1000000; rest++) {
            numerator = numerator * 10 + digit_value(*rest);
            denominator *= 10;
        }
    }
    uint64_t unit = unit_value(skip_blanks(rest));

    return unit && (unit > 1 || denominator == 1) && !__builtin_mul_overflow(*size, unit, size) &&
           !__builtin_add_overflow(*size, numerator * unit / denominator, size);
}

uint64_t cli_parse_size(const char *what, const char *text)
{
    uint64_t size;

    if (!read_size(&size, text))
        cli_refuse("%s: '%s' is not a size; write it like 4096, 0x1000, 64M or 2GiB", what, text);
    return size;
}
