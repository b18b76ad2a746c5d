/* SPDX-License-Identifier: BSD-2-Clause */
/* The files that `dorami keygen` writes. These functions refuse a file that is unusable. */
#ifndef CLI_KEY_FILE_H
#define CLI_KEY_FILE_H

#include "cli/key_title.h"
#include "cli/pasted.h"

void key_file_write(const char *path, const uint8_t seed[32], enum key_kind kind);
void key_file_read(uint8_t seed[32], const char *path, enum key_kind kind);
void key_file_public(uint8_t public_key[32], const uint8_t seed[32]);

/* For a file that has been read already, since a pipe can be read only once. */
enum key_kind key_file_kind(struct pasted *file);
void key_file_parse(uint8_t seed[32], struct pasted *file, enum key_kind kind);

#endif
