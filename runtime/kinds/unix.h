/* SPDX-License-Identifier: BSD-2-Clause */
/* Unix sockets. They connect the enclave's own processes, and nothing else. */
#ifndef RUNTIME_KINDS_UNIX_H
#define RUNTIME_KINDS_UNIX_H

#include "runtime/kinds/socket.h"

long unix_socket_new(struct file **made, int type);
long unix_socket_pair(struct file *ends[2], int type);

#endif
