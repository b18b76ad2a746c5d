/* SPDX-License-Identifier: BSD-2-Clause */
/* Pipes, with and without a name. Their bytes never leave the enclave. */
#ifndef RUNTIME_KINDS_PIPE_H
#define RUNTIME_KINDS_PIPE_H

#include "runtime/files/file.h"

/* Takes O_NONBLOCK. Gives 0 or -ENOMEM. */
long pipe_create(struct file *ends[2], unsigned flags);
/* A node's `open`. It may sleep. */
long pipe_open(struct file *file);

#endif
