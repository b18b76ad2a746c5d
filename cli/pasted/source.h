/* SPDX-License-Identifier: BSD-2-Clause */
/* Small inputs, from a file, a pipe or standard input. */
#ifndef CLI_PASTED_SOURCE_H
#define CLI_PASTED_SOURCE_H

#include "cli/cli.h"

#define SOURCE_LIMIT (64 << 10)

/* "-" is standard input. The result may be empty. A zero byte, which is not counted, follows. */
struct blob source_read(const char *path);

/* What to call it in a message. */
const char *source_name(const char *path);

#endif
