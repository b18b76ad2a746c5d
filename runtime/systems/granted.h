/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's files: those in granted folders, and the standard streams. */
#ifndef RUNTIME_SYSTEMS_GRANTED_H
#define RUNTIME_SYSTEMS_GRANTED_H

#include "runtime/files/file.h"

/* The next grant and its place: 0, -ENOENT after the last, or another errno. */
long granted_root(unsigned index, struct node **root, char place[PATH_SIZE]);
/* NULL for want of memory, or if the host cannot describe it. */
struct file *granted_stream(unsigned number, unsigned flags);
bool granted_is(const struct node *node);

/* Has the host copy between two of its files. -ENOSYS if they are not of the kinds for that. */
long granted_send(struct file *to, struct file *from, int64_t offset, size_t size);

#endif
