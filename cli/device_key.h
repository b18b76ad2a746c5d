/* SPDX-License-Identifier: BSD-2-Clause */
/* The file that `dorami keygen` writes. These functions refuse a file that is unusable. */
#ifndef CLI_DEVICE_KEY_H
#define CLI_DEVICE_KEY_H

#include "cli/cli.h"

void device_key_write(const char *path, const uint8_t seed[32]);
void device_key_read(uint8_t seed[32], const char *path);
void device_key_public(uint8_t public_key[32], const uint8_t seed[32]);

/* Whether path names such a file, of any version. */
bool device_key_is_at(const char *path);

#endif
