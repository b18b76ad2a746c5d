/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/key_title.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/pasted/reading.h"

const char *key_title(enum key_kind kind)
{
    return kind == DEVICE_KEY_FILE ? "DORAMI private device key, version "
                                   : "DORAMI private author key, version ";
}

/* In either case, and with any blanks between the words. */
static char *skip_words(char *next, const char *words)
{
    for (; *words; words++) {
        if (*words == ' ')
            next += strspn(next, TEXT_BLANKS);
        else if (tolower(*next++) != tolower(*words))
            return NULL;
    }
    return next;
}

static enum key_kind find(char *ascii, char **rest)
{
    for (char *next = ascii; *next; next++)
        for (enum key_kind kind = DEVICE_KEY_FILE; kind != NO_KEY_FILE; kind++)
            if ((*rest = skip_words(next, key_title(kind))))
                return kind;
    return NO_KEY_FILE;
}

enum key_kind key_title_find(struct text *text, char **rest)
{
    enum key_kind kind = find(text->ascii, rest);

    if (kind != NO_KEY_FILE)
        return kind;

    struct reading reading = reading_of(text, VALUE_BYTES, FORM_BASE64);

    if (reading.problem)
        return NO_KEY_FILE;

    struct text inner = text_decode(reading.value);

    explicit_bzero(reading.value.bytes, reading.value.size);
    free(reading.value.bytes);
    kind = find(inner.ascii, rest);
    text_release(kind == NO_KEY_FILE ? &inner : text);
    if (kind != NO_KEY_FILE)
        *text = inner;
    return kind;
}

bool key_title_is_foreign(const struct text *text)
{
    return strstr(text->ascii, "PRIVATE KEY-----") || strstr(text->ascii, "PRIVATE KEY BLOCK-----");
}
