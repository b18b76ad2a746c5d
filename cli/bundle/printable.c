/* SPDX-License-Identifier: BSD-2-Clause */
#include <string.h>

#include "cli/bundle/sources.h"

/* The length of a character of UTF-8 from U+00A0 on, or 0. */
static size_t wide_length(const uint8_t *text)
{
    size_t length = text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : 2;

    if (text[0] < 0xc2 || text[0] > 0xf4 || (text[0] == 0xc2 && text[1] < 0xa0))
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((text[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

char *printable(const char *text)
{
    char *copy = cli_allocate(4 * strlen(text) + 1);
    char *end = copy;

    for (const uint8_t *next = (const uint8_t *)text; *next;) {
        size_t length = *next >= ' ' && *next <= '~' && *next != '\\' ? 1 : wide_length(next);

        if (length)
            end = mempcpy(end, next, length);
        else
            end += sprintf(end, "\\%03o", *next);
        next += length ? length : 1;
    }
    return copy;
}
