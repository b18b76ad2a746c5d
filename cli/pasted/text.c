/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/pasted/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BYTE_ORDER_MARK 0xFEFF
#define END_OF_DOS_FILE 0x1A

/* Those from 0x91 on are Windows-1252's. A character that becomes 0 is invisible. */
static const struct likeness {
    uint32_t first;
    uint32_t last;
    char ascii;
} likenesses[] = {
    {0x91, 0x92, '\''},     {0x93, 0x94, '"'},     {0x96, 0x97, '-'},      {0xA0, 0xA0, ' '},
    {0xAD, 0xAD, 0},        {0x2000, 0x200A, ' '}, {0x200B, 0x200F, 0},    {0x2010, 0x2015, '-'},
    {0x2018, 0x201B, '\''}, {0x201C, 0x201F, '"'}, {0x2028, 0x2029, '\n'}, {0x202A, 0x202E, 0},
    {0x202F, 0x202F, ' '},  {0x2060, 0x2069, 0},   {0x3000, 0x3000, ' '},  {0xFEFF, 0xFEFF, 0},
};

struct encoding {
    size_t width;
    bool is_big_endian;
};

static uint32_t unit_at(const uint8_t *bytes, struct encoding encoding)
{
    uint32_t unit = 0;

    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | bytes[encoding.is_big_endian ? i : encoding.width - 1 - i];
    return unit;
}

static bool is_plain(uint32_t point)
{
    return point < 0x80 && (isprint((int)point) || isspace((int)point));
}

static bool is_in(struct blob bytes, struct encoding encoding)
{
    size_t count = bytes.size / encoding.width;
    size_t plain = 0;

    if (bytes.size % encoding.width != 0 || count == 0)
        return false;
    for (size_t i = 0; i < count; i++)
        plain += is_plain(unit_at(bytes.bytes + i * encoding.width, encoding));
    return unit_at(bytes.bytes, encoding) == BYTE_ORDER_MARK || (plain >= 2 && 2 * plain > count);
}

static struct encoding find_encoding(struct blob bytes)
{
    static const struct encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};

    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (is_in(bytes, wide[i]))
            return wide[i];
    return (struct encoding){1, false};
}

static void append(struct text *text, uint32_t point)
{
    char ascii = point < 0x80 ? (char)point : TEXT_FOREIGN;

    for (const struct likeness *like = likenesses; like < likenesses + COUNT_OF(likenesses); like++)
        if (point >= like->first && point <= like->last)
            ascii = like->ascii;
    if (ascii == 0 && point != 0)
        return;
    text->is_binary |= point < 0x80 && !is_plain(point);
    text->points[text->length] = point;
    text->ascii[text->length++] = ascii;
}

static struct text allocate(size_t room)
{
    return (struct text){.ascii = cli_allocate(room + 1),
                         .points = cli_allocate((room + 1) * sizeof(uint32_t))};
}

struct text text_decode(struct blob bytes)
{
    struct encoding encoding = find_encoding(bytes);
    struct text text = allocate(bytes.size);
    size_t strays = 0;

    for (size_t at = 0, length; at < bytes.size; at += length) {
        uint32_t point = unit_at(bytes.bytes + at, encoding);

        length = encoding.width > 1 ? encoding.width : cli_read_utf8(&point, bytes.bytes + at);
        strays += length == 0;
        length += length == 0;
        if (point != END_OF_DOS_FILE || at + length < bytes.size)
            append(&text, point);
    }
    text.is_binary |= 2 * strays > bytes.size;
    return text;
}

struct text text_copy(const struct text *text)
{
    struct text copy = allocate(text->length);

    memcpy(copy.ascii, text->ascii, text->length);
    memcpy(copy.points, text->points, text->length * sizeof(*copy.points));
    copy.length = text->length;
    copy.is_binary = text->is_binary;
    return copy;
}

void text_release(struct text *text)
{
    explicit_bzero(text->ascii, text->length);
    explicit_bzero(text->points, text->length * sizeof(*text->points));
    free(text->ascii);
    free(text->points);
    *text = (struct text){0};
}

char *text_name_character(const struct text *text, const char *place)
{
    const uint32_t *point = text->points;
    size_t line = 1;
    size_t column = 1;

    for (; point < text->points + (place - text->ascii); point++) {
        bool ends_line = *point == '\n' || (*point == '\r' && point[1] != '\n');

        line += ends_line;
        column = ends_line ? 1 : column + 1;
    }
    if (*point > ' ' && *point <= '~')
        return cli_format("'%c' at line %zu, column %zu", (char)*point, line, column);
    return cli_format("U+%04X at line %zu, column %zu", *point, line, column);
}
