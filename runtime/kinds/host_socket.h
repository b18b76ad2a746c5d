/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's sockets. There they never block. */
#ifndef RUNTIME_KINDS_HOST_SOCKET_H
#define RUNTIME_KINDS_HOST_SOCKET_H

#include "runtime/kinds/socket.h"

long host_socket_new(struct file **made, int family, int type, int protocol);

/* These also serve a standard stream that is a socket. */
extern const struct socket_operations host_socket_calls;
long host_socket_receive(struct file *file, struct io *io);
long host_socket_send(struct file *file, struct io *io);

/* The ioctls that describe the network's interfaces, which any socket serves. */
long host_socket_ask_interface(unsigned command, uint64_t argument);

#endif
