/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/pasted/unwrap.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "cli/pasted/digits.h"

/* Of a digest or a UUID. Beside fewer digits, the other text could be what counts. */
#define LONG_VALUE_DIGITS 32

static void blank(char *start, const char *end)
{
    memset(start, ' ', end - start);
}

static char *skip_blanks(char *next)
{
    return next + strspn(next, TEXT_BLANKS);
}

static char *end_of_line(char *next)
{
    return next + strcspn(next, "\r\n");
}

void unwrap_comments(char *ascii)
{
    for (char *next = ascii; *next; next++) {
        if (next > ascii && !isspace(next[-1]))
            continue;

        const char *end = strncmp(next, "/*", 2) == 0 ? strstr(next + 2, "*/") : NULL;

        /* A line of base64 may start with two slashes. */
        if (*next == '#' || strncmp(next, "// ", 3) == 0)
            blank(next, end_of_line(next));
        else if (end)
            blank(next, end + 2);
    }
}

static bool is_pair(char first, char last)
{
    return first == '{' ? last == '}' : first == last && strchr(TEXT_QUOTES, first);
}

void unwrap_quotes(char *ascii)
{
    char *first = ascii;
    char *end = ascii + strlen(ascii);

    for (;;) {
        first = skip_blanks(first);
        while (end > first && strchr(TEXT_BLANKS ",;", end[-1]))
            *--end = ' ';
        if (end - first < 2 || !is_pair(*first, end[-1]))
            return;
        *first++ = ' ';
        *--end = ' ';
    }
}

/* "DIGEST  NAME" or "DIGEST *NAME". A backslash first says that the name is escaped. */
static bool unwrap_sum(char *line)
{
    char *digits = line + (*line == '\\');
    size_t count = strspn(digits, HEX_DIGITS);
    char *rest = digits + count;

    if (count < LONG_VALUE_DIGITS || count % 8 != 0 || !isblank(*rest))
        return false;
    /* A web page makes one space of the two. */
    if (rest[1] != ' ' && rest[1] != '*' && digits_are_mostly_hex(rest))
        return false;
    blank(line, digits);
    blank(rest, end_of_line(rest));
    return true;
}

/* "SHA3-512(NAME)= DIGEST", "nonce: VALUE" */
static bool unwrap_label(char *line)
{
    char *end = end_of_line(line);

    while (end > line && strchr(TEXT_BLANKS TEXT_QUOTES, end[-1]))
        end--;

    char *digits = end;

    while (digits > line && isxdigit(digits[-1]))
        digits--;

    const char *mark = digits;

    while (mark > line && strchr(TEXT_BLANKS TEXT_QUOTES, mark[-1]))
        mark--;
    if (end - digits < LONG_VALUE_DIGITS || mark == line || !isalpha(*line) ||
        (mark[-1] != '=' && mark[-1] != ':'))
        return false;
    blank(line, digits);
    blank(end, end_of_line(end));
    return true;
}

static size_t scheme_length(const char *next)
{
    static const char scheme[] = "urn:uuid:";

    return strncasecmp(next, scheme, strlen(scheme)) == 0 ? strlen(scheme) : 0;
}

/* A UUID, or a dash after each byte, as .NET writes. A date is too short for this. */
static void unwrap_dashes(char *line)
{
    char *start = line + scheme_length(line);
    size_t length = strspn(start, HEX_DIGITS "-");

    if (length < LONG_VALUE_DIGITS)
        return;
    blank(line, start);
    for (char *dash = start; (dash = memchr(dash, '-', start + length - dash));)
        *dash = ' ';
}

void unwrap_hex(char *ascii)
{
    char *line = skip_blanks(ascii);

    if (!*skip_blanks(end_of_line(line)) && !unwrap_sum(line) && !unwrap_label(line))
        unwrap_dashes(line);
}

static char *skip_name(char *next, const char *name)
{
    for (; *name; name++, next++)
        if (*next != *name && (*name != '_' || *next != ' '))
            return NULL;
    return next;
}

char *unwrap_find_field(char *ascii, const char *name)
{
    for (char *next = ascii; *next; next++) {
        bool is_in_word = next > ascii && (isalnum(next[-1]) || next[-1] == '_');
        char *end = is_in_word ? NULL : skip_name(next, name);

        if (!end)
            continue;
        end = skip_blanks(end + strspn(end, "\"[]"));
        if (*end == ':' || *end == '=')
            return skip_blanks(end + 1);
    }
    return NULL;
}

void unwrap_field(char *ascii, char *value)
{
    const char *closers = *value == '"' ? "\"" : *value == '{' ? "}" : NULL;
    char *start = value + (closers != NULL);
    char *end = closers ? start + strcspn(start, closers) : end_of_line(start);

    blank(end, end + strlen(end));
    blank(ascii, start);
}

bool unwrap_took_words(const char *before, const char *after)
{
    for (size_t i = 0; before[i += scheme_length(before + i)]; i++)
        if (before[i] != after[i] && (isalnum(before[i]) || before[i] == TEXT_FOREIGN))
            return true;
    return false;
}
