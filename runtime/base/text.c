/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/base/text.h"

#include <stdarg.h>

static void add_character(struct text *text, char character)
{
    if (text->length < text->capacity)
        text->bytes[text->length] = character;
    text->length++;
}

static void add_number(struct text *text, uint64_t value, char style, unsigned width, char filler)
{
    unsigned base = style == 'x' ? 16 : style == 'o' ? 8 : 10;
    bool is_negative = style == 'd' && (int64_t)value < 0;
    char digits[24];
    unsigned count = 0;

    for (value = is_negative ? -value : value; value > 0 || count == 0; value /= base)
        digits[count++] = "0123456789abcdef"[value % base];
    if (is_negative)
        digits[count++] = '-';
    for (; width > count; width--)
        add_character(text, filler);
    while (count > 0)
        add_character(text, digits[--count]);
}

/* NOLINTBEGIN(clang-analyzer-valist.Uninitialized): wrong whenever one run checks several files. */
void text_add(struct text *text, const char *format, ...)
{
    va_list values;

    va_start(values, format);
    for (; *format; format++) {
        if (*format != '%' || *++format == '%') {
            add_character(text, *format);
            continue;
        }

        char filler = *format == '0' ? '0' : ' ';
        unsigned width = 0;

        for (; *format >= '0' && *format <= '9'; format++)
            width = 10 * width + *format - '0';
        if (*format == 's')
            for (const char *next = va_arg(values, const char *); *next; next++)
                add_character(text, *next);
        else if (*format == 'c')
            add_character(text, (char)va_arg(values, int));
        else if (*format == 'l')
            add_number(text, va_arg(values, uint64_t), *++format, width, filler);
        else
            add_number(text, *format == 'd' ? (long)va_arg(values, int) : va_arg(values, unsigned),
                       *format, width, filler);
    }
    va_end(values);
    if (text->length < text->capacity)
        text->bytes[text->length] = '\0';
}

/* NOLINTEND(clang-analyzer-valist.Uninitialized) */

bool text_equals(const char *left, const char *right)
{
    for (; *left == *right; left++, right++)
        if (!*left)
            return true;
    return false;
}

bool text_is_dots(const char *name)
{
    return name[0] == '.' && (!name[1] || (name[1] == '.' && !name[2]));
}

long text_number(const char *digits)
{
    long value = 0;

    if (!digits[0] || (digits[0] == '0' && digits[1]))
        return -1;
    for (; *digits >= '0' && *digits <= '9' && value <= INT32_MAX; digits++)
        value = 10 * value + *digits - '0';
    return *digits || value > INT32_MAX ? -1 : value;
}

const char *text_skip(const char *strings, size_t count)
{
    while (count-- > 0)
        strings += strlen(strings) + 1;
    return strings;
}
