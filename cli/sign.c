/* SPDX-License-Identifier: BSD-2-Clause */
#include <stdio.h>
#include <string.h>

#include "cli/key_file.h"
#include "cli/launch_options.h"
#include "cli/signed_file.h"
#include "lib/crypto/ed25519.h"
#include "lib/crypto/wipe.h"

static void check(const struct launch_options *launch)
{
    if (!launch->key || !launch->name || !launch->version || !launch->output)
        cli_refuse("give --key, --name, --version and -o; 'dorami sign --help' has an example");
    if (!launch->enclave.program)
        cli_refuse("name the program and its arguments last, as for 'dorami run'");
    if (launch->enclave.signed_as)
        cli_refuse("--signed does not go with 'dorami sign'; leave it out");
    launch_options_check_output(launch, launch->output);
    launch_options_refuse_keystone(launch);
}

static int sign(int argc, char **argv)
{
    struct dorami_signed signed_as = {.magic = DORAMI_SIGNED_MAGIC, .format = 1};
    struct launch_options launch;
    struct dorami_error error;
    struct ed25519_key key;
    uint8_t seed[32];

    launch_options_parse(&launch, argc, argv);
    check(&launch);
    signed_file_parse_identity(&signed_as.identity, launch.name, "--version", launch.version);
    key_file_read(seed, launch.key, AUTHOR_KEY_FILE);
    ed25519_key_from_seed(&key, seed);
    memcpy(signed_as.identity.author, key.public_key, sizeof(key.public_key));
    launch.enclave.signed_as = &signed_as;
    if (dorami_measure(signed_as.measurement, &launch.enclave, &error) != 0)
        cli_refuse("%s", error.text);
    ed25519_sign(signed_as.signature, &key, &signed_as, offsetof(struct dorami_signed, signature));
    wipe(seed, sizeof(seed));
    wipe(&key, sizeof(key));
    cli_write_file(launch.output, &signed_as, sizeof(signed_as), false);
    cli_print_hex(signed_as.measurement, DORAMI_HASH_SIZE);
    putchar('\n');
    return 0;
}

const struct command sign_command = {
    .name = "sign",
    .summary = "sign an enclave as one version of an author's program",
    .help = "Usage: dorami sign --key KEY --name NAME --version N -o FILE [OPTION]... PROGRAM "
            "[ARG]...\n"
            "\n"
            "Signs the enclave that 'dorami run --signed FILE' with the same options, program and\n"
            "arguments will start, and prints its measurement. It works on any machine. The\n"
            "enclave's vault and sealed data then belong to device, author and name, and open\n"
            "in version N and every later one.\n"
            "\n"
            "Options:\n"
            "  --key KEY          the file that 'dorami keygen --author' wrote\n"
            "  --name NAME        up to 63 letters, digits and ._+-/@:\n"
            "  --version N        0 to 4294967295; raise it with each release\n"
            "  -o, --output FILE  where to write the signature\n"
            "Every other OPTION is one of 'dorami measure'.\n"
            "\n"
            "Examples:\n"
            "  dorami sign --key author.key --name notes --version 1 -o notes.signed ./notes\n"
            "  dorami run --signed notes.signed ./notes\n",
    .run = sign,
};
