/* SPDX-License-Identifier: BSD-2-Clause */
/* What surrounds a pasted value. Each function overwrites that with spaces, so places stay true. */
#ifndef CLI_PASTED_UNWRAP_H
#define CLI_PASTED_UNWRAP_H

#include <stdbool.h>

/* Those of shells and of C. */
void unwrap_comments(char *ascii);

/* Quotes and braces at both ends, and a closing comma or semicolon. */
void unwrap_quotes(char *ascii);

/* The file's name in a line of sha3sum or OpenSSL, a label, and the dashes of a UUID. */
void unwrap_hex(char *ascii);

/*
 * Where the value of the first such field starts: in JSON, in C, or after "name:" in text, where a
 * space stands for the name's "_". NULL if there is none.
 */
char *unwrap_find_field(char *ascii, const char *name);

/* All but the value that starts there. */
void unwrap_field(char *ascii, char *value);

/* Whether the above overwrote more than punctuation. */
bool unwrap_took_words(const char *before, const char *after);

#endif
