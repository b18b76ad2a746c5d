/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/key_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/pasted.h"
#include "lib/ed25519.h"
#include "lib/wipe.h"

#define VERSION 1

static const char *const titles[] = {
    [DEVICE_KEY_FILE] = "DORAMI private device key, version ",
    [AUTHOR_KEY_FILE] = "DORAMI private author key, version ",
};

static void format_hex(char digits[65], const uint8_t bytes[32])
{
    for (size_t i = 0; i < 32; i++)
        snprintf(digits + 2 * i, 3, "%02x", bytes[i]);
}

void key_file_public(uint8_t public_key[32], const uint8_t seed[32])
{
    struct ed25519_key key;

    ed25519_key_from_seed(&key, seed);
    memcpy(public_key, key.public_key, sizeof(key.public_key));
    wipe(&key, sizeof(key));
}

void key_file_write(const char *path, const uint8_t seed[32], enum key_kind kind)
{
    uint8_t public_key[32];
    char seed_digits[65];
    char public_digits[65];

    key_file_public(public_key, seed);
    format_hex(seed_digits, seed);
    format_hex(public_digits, public_key);

    char *text = cli_format("%s%d\nsecret %s\npublic %s\n", titles[kind], VERSION, seed_digits,
                            public_digits);

    cli_write_file(path, text, strlen(text), true);
    wipe(seed_digits, sizeof(seed_digits));
    wipe(text, strlen(text));
    free(text);
}

static void release(struct blob file)
{
    wipe(file.bytes, file.size);
    free(file.bytes);
}

bool key_file_is_at(const char *path, enum key_kind kind)
{
    struct blob file = pasted_read_file(path);
    bool found = strstr((const char *)file.bytes, titles[kind]) != NULL;

    release(file);
    return found;
}

/* The public key doubles as a checksum: a damaged secret would give a new identity unnoticed. */
static bool parse_fields(uint8_t seed[32], const char *path, char *text)
{
    char *secret = strstr(text, "secret");
    char *public = secret ? strstr(secret, "public") : NULL;
    const char *what = cli_format("the key in %s", path);
    uint8_t stated[32];
    uint8_t derived[32];

    if (!public)
        return false;
    *public = '\0';
    if (cli_parse_hex(seed, 32, what, secret + strlen("secret")) != 32 ||
        cli_parse_hex(stated, 32, what, public + strlen("public")) != 32)
        return false;
    key_file_public(derived, seed);
    return memcmp(stated, derived, sizeof(stated)) == 0;
}

void key_file_read(uint8_t seed[32], const char *path, enum key_kind kind)
{
    struct blob file = pasted_read_file(path);
    char *text = strstr((char *)file.bytes, titles[kind]);
    bool is_authors = kind == AUTHOR_KEY_FILE;

    if (!text && strstr((char *)file.bytes, titles[!kind]))
        cli_refuse("%s is %s key; give the file that 'dorami keygen%s' wrote", path,
                   is_authors ? "a device's" : "an author's", is_authors ? " --author" : "");
    if (!text) {
        const char *other = cli_describe_foreign(file);

        cli_refuse("%s is %s; give the file that 'dorami keygen%s' wrote, not the public key it "
                   "printed",
                   path,
                   other        ? other
                   : is_authors ? "not a private author key"
                                : "not a private device key",
                   is_authors ? " --author" : "");
    }

    unsigned long version = strtoul(text + strlen(titles[kind]), &text, 10);

    if (version > VERSION)
        cli_refuse("%s is a key of version %lu, newer than this program; upgrade DORAMI", path,
                   version);
    if (version == 0 || !parse_fields(seed, path, text))
        cli_refuse("the key in %s is damaged or cut short; restore it from a copy", path);
    release(file);
}
