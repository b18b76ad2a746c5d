/* SPDX-License-Identifier: BSD-2-Clause */
/* The options that an enclave may get and set on a socket of its host. */
#ifndef SDK_SERVE_SOCKET_OPTIONS_H
#define SDK_SERVE_SOCKET_OPTIONS_H

#include <stdbool.h>

bool socket_option_is_plain(int level, int name);

#endif
