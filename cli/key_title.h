/* SPDX-License-Identifier: BSD-2-Clause */
/* How a private key is recognised, to be read or to be spared. */
#ifndef CLI_KEY_TITLE_H
#define CLI_KEY_TITLE_H

#include "cli/pasted/text.h"

/* The first line of a file says which it is, so that neither key is ever used as the other. */
enum key_kind {
    DEVICE_KEY_FILE,
    AUTHOR_KEY_FILE,
    NO_KEY_FILE
};

/* The start of that line, up to the version's number. */
const char *key_title(enum key_kind kind);

/*
 * Gives the kind of key in the text, and in `rest` what follows its title. A key file that was
 * encoded in base64 as a whole is decoded, and takes the text's place.
 */
enum key_kind key_title_find(struct text *text, char **rest);

/* Whether it is a private key of OpenSSL, OpenSSH or the like. */
bool key_title_is_foreign(const struct text *text);

#endif
