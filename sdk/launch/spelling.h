/* SPDX-License-Identifier: BSD-2-Clause */
/* Paths as text. Buffers have PATH_MAX bytes. */
#ifndef SDK_LAUNCH_SPELLING_H
#define SDK_LAUNCH_SPELLING_H

#include <limits.h>
#include <stdbool.h>

/* The name if it is absolute, else the name in the folder. False if that is too long. */
bool path_join(char *to, const char *folder, const char *name);
/* Drops ".", ".." and spare slashes from an absolute path, with no regard to links. */
void path_normalise(char *to, const char *path);

#endif
