/* SPDX-License-Identifier: BSD-2-Clause */
/* Long options that are cut short, as in `--non` or `--non=5eed`. */
#ifndef CLI_ABBREVIATION_H
#define CLI_ABBREVIATION_H

#include "cli/cli.h"

/* The option that release 1 took the argument for, whatever options came since; or NULL. */
const struct option *abbreviation_in_release_1(const char *argument, const struct option *options,
                                               const struct command *command);

/* How many of the options it could stand for. */
size_t abbreviation_count(const char *argument, const struct option *options);

#endif
