/* SPDX-License-Identifier: BSD-2-Clause */
/* Succeeds if the installed library can measure the program that it is given. */
#include <dorami/host.h>
#include <dorami/verify.h>

int main(int argc, char **argv)
{
    struct dorami_options options = DORAMI_OPTIONS;
    uint8_t measurement[DORAMI_HASH_SIZE];

    options.program = argv[argc - 1];
    return dorami_measure(measurement, &options, NULL) != 0;
}
