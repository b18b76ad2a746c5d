/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/abbreviation.h"

#include <stdlib.h>
#include <string.h>

#define LAUNCH_NAMES " memory debug env file runtime dir net report nonce image json "

/* Each name stands between spaces. */
static const struct {
    const struct command *command;
    const char *names;
} release_1[] = {
    {&boot_command, " add after-reboot append console cpu dtb fetch forward gdb harts icount image"
                    " kernel machine memory pool sockets timeout "},
    {&run_command, LAUNCH_NAMES},
    {&scan_command, " json module "},
    {&pack_command, " firmware output module serves grant dtb device-key security-version pool"
                    " monitor forward-all unprotected json "},
    {&inspect_command, " json dtb "},
    {&keygen_command, " output show json "},
    {&measure_command, LAUNCH_NAMES},
    {&verify_command, " device-key monitor enclave nonce data allow-debug debug json "},
};

static bool abbreviates(const char *argument, const struct option *option)
{
    size_t length = strncmp(argument, "--", 2) == 0 ? strcspn(argument + 2, "=") : 0;

    return length > 0 && strncmp(option->name, argument + 2, length) == 0;
}

static bool was_in_release_1(const struct option *option, const struct command *command)
{
    char *word = cli_format(" %s ", option->name);
    bool found = false;

    for (size_t i = 0; i < COUNT_OF(release_1); i++)
        found |= release_1[i].command == command && strstr(release_1[i].names, word);
    free(word);
    return found;
}

const struct option *abbreviation_in_release_1(const char *argument, const struct option *options,
                                               const struct command *command)
{
    const struct option *found = NULL;

    for (; options->name; options++) {
        if (!abbreviates(argument, options) || !was_in_release_1(options, command))
            continue;
        if (found)
            return NULL;
        found = options;
    }
    return found;
}

size_t abbreviation_count(const char *argument, const struct option *options)
{
    size_t count = 0;

    for (; options->name; options++)
        count += abbreviates(argument, options);
    return count;
}
