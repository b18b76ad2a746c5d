/* SPDX-License-Identifier: BSD-2-Clause */
/* Advisory locks. The host holds, for each of its files, the union of the enclave's locks on it. */
#ifndef RUNTIME_FILES_LOCKS_H
#define RUNTIME_FILES_LOCKS_H

#include "runtime/files/file.h"

/* The locking commands of fcntl. */
long locks_control(struct file *file, unsigned command, uint64_t address);
long locks_flock(struct file *file, unsigned operation);
/* An owner is a table of descriptors, or an open file. */
void locks_release(struct node *node, const void *owner);

#endif
