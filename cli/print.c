/* SPDX-License-Identifier: BSD-2-Clause */
/* Values as text, for people and for scripts. */
#include <inttypes.h>
#include <stdio.h>

#include "cli/cli.h"

void cli_print_hex(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        printf("%02x", bytes[i]);
}

char *cli_format_size(uint64_t size)
{
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB"};
    size_t unit = 0;

    for (; size && size % 1024 == 0 && unit + 1 < COUNT_OF(units); unit++)
        size /= 1024;
    return cli_format("%" PRIu64 " %s", size, units[unit]);
}

size_t cli_read_utf8(uint32_t *point, const uint8_t *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};

    if ((text[0] >= 0x80 && text[0] < 0xC0) || text[0] >= 0xF8)
        return 0;

    size_t length = 1 + (text[0] >= 0xC0) + (text[0] >= 0xE0) + (text[0] >= 0xF0);
    uint32_t value = length == 1 ? text[0] : text[0] & (0x7FU >> length);

    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (text[i] & 0x3F);
    }
    if (value < least[length] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF))
        return 0;
    *point = value;
    return length;
}

void cli_print_json_string(const char *text)
{
    putchar('"');
    for (const uint8_t *next = (const uint8_t *)text; *next;) {
        uint32_t point;
        size_t length = cli_read_utf8(&point, next);

        if (!length)
            fputs("\\ufffd", stdout);
        else if (*next == '"' || *next == '\\')
            printf("\\%c", *next);
        else if (*next < ' ' || *next == 0x7F)
            printf("\\u%04x", *next);
        else
            fwrite(next, 1, length, stdout);
        next += length ? length : 1;
    }
    putchar('"');
}
