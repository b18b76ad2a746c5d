/* SPDX-License-Identifier: BSD-2-Clause */
/* Hex and base64. No problem repeats more than one character, since the text may be a key. */
#ifndef CLI_PASTED_DIGITS_H
#define CLI_PASTED_DIGITS_H

#include "cli/pasted/text.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"

/* These two decode the text from `start` on. They give NULL, or what completes "NAME ...". */
const char *digits_read_hex(struct blob *value, const struct text *text, const char *start);
const char *digits_read_base64(struct blob *value, const struct text *text, const char *start);

/* Whether at least half of what is not blank is hex digits. */
bool digits_are_mostly_hex(const char *ascii);

/* Whether valid base64 is unlikely to be a word, a path, or hex with a slip in it. */
bool digits_look_like_base64(const char *ascii);

#endif
