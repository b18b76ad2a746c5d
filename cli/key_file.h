/* SPDX-License-Identifier: BSD-2-Clause */
/* The files that `dorami keygen` writes. These functions refuse a file that is unusable. */
#ifndef CLI_KEY_FILE_H
#define CLI_KEY_FILE_H

#include "cli/cli.h"

/* The first line of a file says which it is, so that neither key is ever used as the other. */
enum key_kind {
    DEVICE_KEY_FILE,
    AUTHOR_KEY_FILE
};

void key_file_write(const char *path, const uint8_t seed[32], enum key_kind kind);
void key_file_read(uint8_t seed[32], const char *path, enum key_kind kind);
void key_file_public(uint8_t public_key[32], const uint8_t seed[32]);

/* Whether path names such a file, of any version. */
bool key_file_is_at(const char *path, enum key_kind kind);

#endif
