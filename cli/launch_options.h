/* SPDX-License-Identifier: BSD-2-Clause */
/* The arguments that `dorami run`, `dorami measure` and `dorami sign` share. */
#ifndef CLI_LAUNCH_OPTIONS_H
#define CLI_LAUNCH_OPTIONS_H

#include <errno.h>

#include <dorami/host.h>

#include "cli/pasted/reading.h"

struct launch_options {
    struct dorami_options enclave; /* `program` is NULL if none is named */
    const char *report;
    const char *nonce;
    enum value_form nonce_form;
    const char *signed_path;
    struct dorami_signed signed_as;
    const char *option_of_run; /* the name of one that was given, other than --runtime */
    /* Of `dorami measure` alone. */
    const char *image;
    const char *loader;
    bool keystone;
    bool json;
    bool c_header;
    /* Of `dorami sign` alone. */
    const char *key;
    const char *name;
    const char *version;
    const char *output;
};

/* Options end at the program's name; what follows is the program's. */
void launch_options_parse(struct launch_options *launch, int argc, char **argv);

/* As cli_check_output, and refuses to overwrite a file of the enclave. */
void launch_options_check_output(const struct launch_options *launch, const char *output);

/* Before a measurement is predicted that could never be reported. Warns if it is not sure. */
void launch_options_refuse_keystone(const struct launch_options *launch);

#endif
