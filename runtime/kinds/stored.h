/* SPDX-License-Identifier: BSD-2-Clause */
/* A regular file whose content is its node's cache. */
#ifndef RUNTIME_KINDS_STORED_H
#define RUNTIME_KINDS_STORED_H

#include "runtime/files/file.h"

extern const struct file_operations stored_operations;

/* A node's `open`, for regular files and folders. */
long stored_open(struct file *file);

#endif
