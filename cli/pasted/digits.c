/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/pasted/digits.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define CAPITALS      "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define SMALL_LETTERS "abcdefghijklmnopqrstuvwxyz"

/* A run of so many digits may have been wrapped in the middle of a byte. */
#define WRAPPED_RUN_LEAST     16
#define UNPADDED_BASE64_LEAST 20

static const char *fail(struct blob *value, const char *problem)
{
    explicit_bzero(value->bytes, value->size);
    free(value->bytes);
    *value = (struct blob){0};
    return problem;
}

static const char *name_stranger(const struct text *text, const char *place, const char *kind)
{
    char *character = text_name_character(text, place);
    char *problem = cli_format("has %s, which is not %s", character, kind);

    free(character);
    return problem;
}

static bool is_hex(char digit)
{
    return isxdigit((unsigned char)digit);
}

static unsigned hex_value(char digit)
{
    return digit <= '9' ? digit - '0' : (digit | ('a' - 'A')) - 'a' + 10;
}

/* What tools put before and between bytes. */
static const char *skip_separators(const char *next)
{
    next += strspn(next, TEXT_BLANKS ":,");
    return strncasecmp(next, "0x", 2) == 0 && is_hex(next[2]) ? next + 2 : next;
}

const char *digits_read_hex(struct blob *value, const struct text *text, const char *start)
{
    size_t run = 0;

    *value = (struct blob){cli_allocate(strlen(start) / 2 + 1), 0};
    for (const char *high = skip_separators(start), *low; *high; high = skip_separators(low + 1)) {
        run = high > start && is_hex(high[-1]) ? run + 2 : 0;
        low = high + 1;
        if (run >= WRAPPED_RUN_LEAST && (*low == '\r' || *low == '\n'))
            low += strspn(low, TEXT_BLANKS);
        if (is_hex(*high) && !is_hex(*low) && (!*low || skip_separators(low) != low))
            return fail(value, "has an odd number of hex digits, and each byte takes two");
        if (!is_hex(*high) || !is_hex(*low))
            return fail(value, name_stranger(text, is_hex(*high) ? low : high, "a hex digit"));
        value->bytes[value->size++] = (uint8_t)(hex_value(*high) << 4 | hex_value(*low));
    }
    return value->size ? NULL : fail(value, "is empty");
}

/* With the letters of RFC 4648's sections 4 and 5. */
const char *digits_read_base64(struct blob *value, const struct text *text, const char *start)
{
    static const char digits[] = CAPITALS SMALL_LETTERS "0123456789+/";
    unsigned bits = 0;
    unsigned count = 0;
    unsigned padding = 0;

    *value = (struct blob){cli_allocate(strlen(start) + 1), 0};
    for (const char *next = start; *(next += strspn(next, TEXT_BLANKS)); next++) {
        const char *digit = strchr(digits, *next == '-' ? '+' : *next == '_' ? '/' : *next);

        if (*next == '=') {
            padding++;
            continue;
        }
        if (!digit || padding > 0)
            return fail(value, name_stranger(text, next, "base64"));
        bits = bits << 6 | (unsigned)(digit - digits);
        count += 6;
        if (count >= 8) {
            count -= 8;
            value->bytes[value->size++] = (uint8_t)(bits >> count);
        }
    }
    if (count == 6 || bits % (1U << count) != 0 || (padding != 0 && padding != count / 2))
        return fail(value, "does not end as base64 does, so it may be cut short");
    return value->size ? NULL : fail(value, "is empty");
}

static size_t count_of(const char *ascii, const char *characters)
{
    size_t count = 0;

    for (; *ascii; ascii++)
        count += strchr(characters, *ascii) != NULL;
    return count;
}

bool digits_are_mostly_hex(const char *ascii)
{
    size_t digits = count_of(ascii, HEX_DIGITS);

    return digits >= 3 && 2 * digits >= strlen(ascii) - count_of(ascii, TEXT_BLANKS);
}

bool digits_look_like_base64(const char *ascii)
{
    size_t length = strlen(ascii) - count_of(ascii, TEXT_BLANKS);
    const char *word = ascii + strspn(ascii, TEXT_BLANKS);
    size_t word_length = strcspn(word, TEXT_BLANKS);

    if (word_length < length && word_length < UNPADDED_BASE64_LEAST)
        return false;
    return strchr(ascii, '=') || (length >= UNPADDED_BASE64_LEAST && strpbrk(ascii, CAPITALS) &&
                                  strpbrk(ascii, SMALL_LETTERS) && strpbrk(ascii, "0123456789+") &&
                                  length - count_of(ascii, HEX_DIGITS) > 2 + length / 32);
}
