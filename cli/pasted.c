/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/pasted.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FILE_LIMIT (64 << 10)

/* Digits, separators, and the bytes of the invisible characters that cli_parse_hex skips. */
#define HEX_TEXT "0123456789abcdefABCDEFxX:, \t\r\n\xEF\xBB\xBF\xC2\xA0\xE2\x80\x8B"

/* Whether each 16-bit unit, after any byte-order mark, is ASCII in its byte `low`. */
static bool is_wide_text(const uint8_t *units, size_t size, size_t low)
{
    for (size_t i = 0; i < size; i += 2)
        if (units[i + 1 - low] != 0 || !(isprint(units[i + low]) || isspace(units[i + low])))
            return false;
    return size > 0;
}

struct blob pasted_read_file(const char *path)
{
    struct blob file = cli_read_file(path, FILE_LIMIT);
    size_t low = file.bytes[0] == 0xFE;

    if (file.size % 2 != 0 || file.bytes[low] != 0xFF || file.bytes[1 - low] != 0xFE ||
        !is_wide_text(file.bytes + 2, file.size - 2, low))
        return file;
    file.size = file.size / 2 - 1;
    for (size_t i = 0; i < file.size; i++)
        file.bytes[i] = file.bytes[2 + 2 * i + low];
    file.bytes[file.size] = '\0';
    return file;
}

static struct blob decode(const char *what, const char *text)
{
    size_t capacity = strlen(text) / 2 + 1;
    struct blob value = {.bytes = cli_allocate(capacity)};

    value.size = cli_parse_hex(value.bytes, capacity, what, text);
    return value;
}

struct blob pasted_read_bytes(const char *path)
{
    struct blob file = pasted_read_file(path);

    if (strspn((const char *)file.bytes, HEX_TEXT) != file.size)
        return file;

    struct blob value = decode(path, (const char *)file.bytes);

    free(file.bytes);
    return value;
}

bool pasted_is_path(const char *argument)
{
    /* Hex comes first, so that no file in the current folder can stand in for a pinned value. */
    return argument[strspn(argument, HEX_TEXT)] != '\0' &&
           (strpbrk(argument, "./") || access(argument, F_OK) == 0);
}

struct blob pasted_value(const char *option, const char *argument)
{
    if (pasted_is_path(argument))
        return pasted_read_bytes(argument);
    return decode(cli_format("%s (hex, or a file's name)", option), argument);
}
