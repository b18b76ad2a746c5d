/* SPDX-License-Identifier: BSD-2-Clause */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "cli/c_header.h"
#include "cli/key_file.h"
#include "lib/crypto/wipe.h"

static void make_key(uint8_t seed[32], const char *path, enum key_kind kind)
{
    if (getrandom(seed, 32, 0) != 32)
        cli_refuse("the kernel gave no random bytes: %s; try again", strerror(errno));
    key_file_write(path, seed, kind);
}

static enum key_kind read_key(uint8_t seed[32], const char *path, enum key_kind kind)
{
    struct pasted file = pasted_file(path);

    if (key_file_kind(&file) == AUTHOR_KEY_FILE)
        kind = AUTHOR_KEY_FILE;
    key_file_parse(seed, &file, kind);
    pasted_release(&file);
    return kind;
}

static void print_public_key(const uint8_t seed[32], enum key_kind kind, bool json, bool c_header)
{
    uint8_t public_key[32];

    key_file_public(public_key, seed);
    if (c_header) {
        c_header_print(kind == AUTHOR_KEY_FILE ? VALUE_AUTHOR_KEY : VALUE_DEVICE_KEY, public_key);
        return;
    }
    fputs(json ? "{\"public_key\": \"" : "", stdout);
    cli_print_hex(public_key, sizeof(public_key));
    puts(json ? "\"}" : "");
}

static int keygen(int argc, char **argv)
{
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'}, {"show", required_argument, NULL, 's'},
        {"author", no_argument, NULL, 'a'},       {"json", no_argument, NULL, 'j'},
        {"c-header", no_argument, NULL, 'c'},     {0},
    };
    const char *path = NULL;
    int paths = 0;
    bool show = false;
    bool json = false;
    bool c_header = false;
    enum key_kind kind = DEVICE_KEY_FILE;
    uint8_t seed[32];

    for (int option; (option = cli_next_option(argc, argv, "o:", options)) != -1;) {
        show |= option == 's';
        json |= option == 'j';
        c_header |= option == 'c';
        if (option == 'a') {
            kind = AUTHOR_KEY_FILE;
        } else if (option == 'o' || option == 's') {
            path = optarg;
            paths++;
        }
    }
    if (paths + argc - optind != 1)
        cli_refuse("name one key file, as in 'dorami keygen -o device.key'");
    if (json && c_header)
        cli_refuse("give either --json or --c-header");
    if (show)
        kind = read_key(seed, path, kind);
    else
        make_key(seed, path ? path : argv[optind], kind);
    print_public_key(seed, kind, json, c_header);
    wipe(seed, sizeof(seed));
    return 0;
}

const struct command keygen_command = {
    .name = "keygen",
    .summary = "make a device's key, or an author's",
    .help =
        "Usage: dorami keygen [--author] [-o] FILE [--json | --c-header]\n"
        "       dorami keygen --show FILE [--json | --c-header]\n"
        "\n"
        "Writes a new private device key, and prints its public key for verifiers to pin.\n"
        "Embedded in an image, the key stands in for a hardware root of trust: whoever can\n"
        "read the key file or that image can forge reports and unseal data.\n"
        "\n"
        "Options:\n"
        "  -o, --output FILE  the new file; only its owner can read it, and it replaces nothing\n"
        "  --author           make an author's key, for 'dorami sign', instead\n"
        "  --show FILE        print the public key of an existing key file instead\n"
        "  --json             print JSON\n"
        "  --c-header         print a C header, which can replace Keystone's test_dev_key.h\n"
        "\n"
        "Examples:\n"
        "  dorami keygen -o device.key > device.pub\n"
        "  dorami keygen --author -o author.key > author.pub\n"
        "  dorami keygen --show device.key --c-header > device_key.h\n"
        "  dorami pack --device-key device.key -o dorami.bin\n",
    .run = keygen,
};
