/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/outline.h"

#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static struct {
    bool json;
    int depth;
    enum outline_shape shapes[8];
    bool has_members[8];
} outline;

static void begin_member(const char *name)
{
    bool follows = outline.has_members[outline.depth];

    outline.has_members[outline.depth] = true;
    if (outline.json) {
        fputs(follows ? ", " : "", stdout);
        if (name)
            printf("\"%s\": ", name);
    } else if (outline.shapes[outline.depth] == OUTLINE_ROW) {
        fputs(follows ? "  " : "", stdout);
    } else {
        printf("%*s", 2 * outline.depth, "");
        for (const char *at = name; at && *at; at++)
            putchar(*at == '_' ? ' ' : *at);
        fputs(name ? ":" : "-", stdout);
    }
}

static void begin_value(const char *name)
{
    begin_member(name);
    if (!outline.json && outline.shapes[outline.depth] != OUTLINE_ROW)
        putchar(' ');
}

static void end_value(void)
{
    if (!outline.json && outline.shapes[outline.depth] != OUTLINE_ROW)
        putchar('\n');
}

void outline_begin(bool json)
{
    outline.json = json;
    if (json)
        putchar('{');
}

void outline_open(const char *name, enum outline_shape shape)
{
    begin_member(name);
    if (outline.json)
        putchar(shape == OUTLINE_LIST ? '[' : '{');
    else
        putchar(shape == OUTLINE_ROW ? ' ' : '\n');
    outline.depth++;
    outline.shapes[outline.depth] = shape;
    outline.has_members[outline.depth] = false;
}

void outline_close(void)
{
    enum outline_shape shape = outline.shapes[outline.depth--];

    if (outline.json)
        putchar(shape == OUTLINE_LIST ? ']' : '}');
    if (outline.json ? outline.depth < 0 : shape == OUTLINE_ROW)
        putchar('\n');
}

void outline_text(const char *name, const char *format, ...)
{
    char text[PATH_MAX];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    begin_value(name);
    if (outline.json) {
        for (size_t length = strlen(text); length > 0 && text[length - 1] == ' ';)
            text[--length] = '\0';
        cli_print_json_string(text);
    } else {
        fputs(text, stdout);
    }
    end_value();
}

void outline_number(const char *name, uint64_t number)
{
    begin_value(name);
    printf(!outline.json && outline.shapes[outline.depth] == OUTLINE_ROW ? "%3" PRIu64 : "%" PRIu64,
           number);
    end_value();
}

void outline_flag(const char *name, bool flag)
{
    begin_value(name);
    fputs(outline.json ? (flag ? "true" : "false") : (flag ? "yes" : "no"), stdout);
    end_value();
}

void outline_hex(const char *name, const uint8_t *bytes, size_t size)
{
    const char *quote = outline.json ? "\"" : "";

    begin_value(name);
    fputs(quote, stdout);
    cli_print_hex(bytes, size);
    fputs(quote, stdout);
    end_value();
}

void outline_bounds(uint64_t start, uint64_t end)
{
    outline_text("start", "0x%08" PRIx64, start);
    outline_text("end", "0x%08" PRIx64, end);
}

void outline_ranges(const char *name, const struct range *ranges, size_t count)
{
    outline_open(name, OUTLINE_LIST);
    for (size_t i = 0; i < count; i++) {
        if (ranges[i].size == 0)
            continue;
        outline_open(NULL, OUTLINE_ROW);
        outline_bounds(ranges[i].base, range_end(ranges[i]));
        outline_close();
    }
    outline_close();
}
