/* SPDX-License-Identifier: BSD-2-Clause */
/* The file system of /tmp and /dev/shm. It lives in the enclave's memory, and ends with it. */
#ifndef RUNTIME_SYSTEMS_MEMORY_H
#define RUNTIME_SYSTEMS_MEMORY_H

#include "runtime/files/file.h"

/* Each gives NULL for want of memory. `text` is for a link. */
struct node *memory_node(uint32_t mode, const char *text);
/* An empty file in no folder, open for reading and writing. */
struct file *memory_file(const char *name);

#endif
