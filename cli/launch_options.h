/* SPDX-License-Identifier: BSD-2-Clause */
/* The arguments that `dorami run`, `dorami measure` and `dorami sign` share. */
#ifndef CLI_LAUNCH_OPTIONS_H
#define CLI_LAUNCH_OPTIONS_H

#include <errno.h>

#include <dorami/host.h>

#include "cli/cli.h"

struct launch_options {
    struct dorami_options enclave; /* `program` is NULL if none is named */
    const char *report;
    const char *nonce;
    const char *image;
    bool json;
    struct dorami_signed signed_as;
    /* Of `dorami sign` alone. */
    const char *key;
    const char *name;
    const char *version;
    const char *output;
};

/* Options end at the program's name; what follows is the program's. */
void launch_options_parse(struct launch_options *launch, int argc, char **argv);

#endif
