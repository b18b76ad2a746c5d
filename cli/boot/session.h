/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef CLI_BOOT_SESSION_H
#define CLI_BOOT_SESSION_H

#include "cli/boot/request.h"

/* Runs the machine until it or the command ends, and gives the exit status. */
int session_run(const struct request *request);

#endif
