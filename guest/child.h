/* SPDX-License-Identifier: BSD-2-Clause */
/* Starts the user's command. */
#ifndef GUEST_CHILD_H
#define GUEST_CHILD_H

#include <sys/types.h>

#include "guest/channel.h"

/* The agent's ends of the command's streams. None blocks; one that is absent is -1. */
struct child {
    pid_t id;
    int input;
    int output;
    int errors;
};

/* Sets errno on failure. A command that cannot be run ends as it would in a shell. */
bool child_start(struct child *child, char **arguments, enum streams streams);

#endif
