/* SPDX-License-Identifier: BSD-2-Clause */
/* Keys, measurements and nonces, given as hex or in a small file. */
#ifndef CLI_PASTED_H
#define CLI_PASTED_H

#include "cli/cli.h"

/* Reads a file of at most 64 KiB. Plain text that Windows saved as UTF-16 comes back as ASCII. */
struct blob pasted_read_file(const char *path);

/* The bytes that a file's hex digits spell, or else its bytes as they are. */
struct blob pasted_read_bytes(const char *path);

/* Whether an argument is to be taken as a file's name rather than as hex. */
bool pasted_is_path(const char *argument);

/* The value of an option that is hex or names a file. */
struct blob pasted_value(const char *option, const char *argument);

#endif
