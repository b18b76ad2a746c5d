/* SPDX-License-Identifier: BSD-2-Clause */
/* Prints what libraries_find gives. Usage: list_libraries SYSROOT|- PROGRAM [NAME=VALUE]... */
#include <stdio.h>
#include <string.h>

#include "sdk/launch/libraries.h"

int main(int argc, char **argv)
{
    struct libraries libraries;
    struct dorami_error error;

    if (argc < 3)
        return 2;

    bool found = libraries_find(&libraries, argv[2], (const char *const *)argv + 3,
                                strcmp(argv[1], "-") != 0 ? argv[1] : NULL, &error);

    if (!found)
        fprintf(stderr, "%s\n", error.text);
    for (size_t i = 0; found && i < libraries.count; i++)
        printf("%s %s\n", libraries.list[i].path, libraries.list[i].source);
    libraries_free(&libraries);
    return !found;
}
