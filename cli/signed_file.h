/* SPDX-License-Identifier: BSD-2-Clause */
/* The file that `dorami sign` writes. These functions refuse what is unusable. */
#ifndef CLI_SIGNED_FILE_H
#define CLI_SIGNED_FILE_H

#include <dorami/author.h>

void signed_file_read(struct dorami_signed *signed_as, const char *path);

/* Sets the name and the version from their options' values. */
void signed_file_parse_identity(struct dorami_identity *identity, const char *name,
                                const char *version_option, const char *version);

#endif
