/* SPDX-License-Identifier: BSD-2-Clause */
/* What becomes of each instruction that a compartment may not hold, or that would mislead it. */
#ifndef CLI_ADAPTER_REWRITE_H
#define CLI_ADAPTER_REWRITE_H

#include "cli/adapter/program.h"
#include "cli/adapter/stubs.h"
#include "lib/scan.h"

/* Rewrites the copy of the program at result->base. Fails with stubs->full if they need more room.
 */
bool rewrite_program(struct adaptation *result, struct stubs *stubs, const struct program *program,
                     enum scan_subject subject);

#endif
