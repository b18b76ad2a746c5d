/* SPDX-License-Identifier: BSD-2-Clause */
/* Replacing the current process's program with a measured one. */
#ifndef RUNTIME_PROGRAMS_EXEC_H
#define RUNTIME_PROGRAMS_EXEC_H

#include "runtime/programs/stack.h"

/* `path` is what the program and a script's interpreter are told. On failure nothing has changed.
 */
long exec_program(struct entry *entry, const char *path, struct arguments *arguments);

#endif
