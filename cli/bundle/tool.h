/* SPDX-License-Identifier: BSD-2-Clause */
/* Other programs that do part of the work. No shell sees their arguments. */
#ifndef CLI_BUNDLE_TOOL_H
#define CLI_BUNDLE_TOOL_H

#include <stdio.h>
#include <sys/types.h>

#include "cli/cli.h"

struct tool {
    pid_t process;
    FILE *pipe;
};

/* The pipe gives the tool's output. It reads from `input`, or from nothing if that is -1. */
struct tool tool_read_from(const char *const *arguments, int input);
/* The pipe is the tool's input. Its output is `output`. */
struct tool tool_write_to(const char *const *arguments, int output);

/* Waits for the tool to end, and tells whether it succeeded. */
bool tool_finish(struct tool *tool);

#endif
