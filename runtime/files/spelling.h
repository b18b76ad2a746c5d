/* SPDX-License-Identifier: BSD-2-Clause */
/* Paths as text, for the runtime and for its host. Buffers have PATH_SIZE bytes. */
#ifndef RUNTIME_FILES_SPELLING_H
#define RUNTIME_FILES_SPELLING_H

#include <stdbool.h>

#include "runtime/protocol.h"

bool path_equals(const char *left, const char *right);
/* The name if it is absolute, else the name in the folder. False if that is too long. */
bool path_join(char *to, const char *folder, const char *name);
/* Drops ".", ".." and spare slashes from an absolute path, with no regard to links. */
void path_normalise(char *to, const char *path);

#endif
