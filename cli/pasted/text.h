/* SPDX-License-Identifier: BSD-2-Clause */
/* Text as editors, mail and Windows save it, brought back to ASCII. */
#ifndef CLI_PASTED_TEXT_H
#define CLI_PASTED_TEXT_H

#include "cli/cli.h"

#define TEXT_BLANKS " \t\r\n\f\v"
#define TEXT_QUOTES "\"'`"
/* Stands for each character that resembles none of ASCII's. */
#define TEXT_FOREIGN '\x7F'

struct text {
    char *ascii;      /* readers overwrite with spaces what they are done with */
    uint32_t *points; /* the character that stood at each place */
    size_t length;
    bool is_binary; /* the bytes were no text in any encoding */
};

/* Takes UTF-8, Windows-1252, and UTF-16 or UTF-32 with or without a byte-order mark. */
struct text text_decode(struct blob bytes);
struct text text_copy(const struct text *text);
/* Wipes it too. */
void text_release(struct text *text);

/* Such as "'O' at line 2, column 7". */
char *text_name_character(const struct text *text, const char *place);

#endif
