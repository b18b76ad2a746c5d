/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/key_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/pasted/digits.h"
#include "cli/pasted/unwrap.h"
#include "lib/crypto/ed25519.h"
#include "lib/crypto/wipe.h"

#define VERSION 1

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

    char *text = cli_format("%s%d\nsecret %s\npublic %s\n", key_title(kind), VERSION, seed_digits,
                            public_digits);

    cli_write_file(path, text, strlen(text), true);
    wipe(seed_digits, sizeof(seed_digits));
    wipe(text, strlen(text));
    free(text);
}

enum key_kind key_file_kind(struct pasted *file)
{
    char *rest;

    return key_title_find(&file->text, &rest);
}

/* Quotes, the signs after a field's name, and the line ends of a string in JSON or a shell. */
static void blank_punctuation(char *ascii)
{
    for (char *next = ascii; *next; next++) {
        if (next[0] == '\\' && (next[1] == 'n' || next[1] == 'r'))
            next[0] = next[1] = ' ';
        else if (strchr(TEXT_QUOTES "=;", *next))
            *next = ' ';
    }
}

static bool parse_field(uint8_t field[32], const struct pasted *file, const char *start)
{
    struct blob value;
    const char *problem = digits_read_hex(&value, &file->text, start);

    if (problem)
        cli_refuse("the key in %s is damaged or cut short: a field %s; restore it from a copy",
                   file->name, problem);
    memcpy(field, value.bytes, value.size == 32 ? 32 : 0);
    wipe(value.bytes, value.size);
    free(value.bytes);
    return value.size == 32;
}

/* The public key doubles as a checksum: a damaged secret would give a new identity unnoticed. */
static bool parse_fields(uint8_t seed[32], const struct pasted *file, char *fields)
{
    unwrap_comments(fields);
    blank_punctuation(fields);

    char *secret = strcasestr(fields, "secret");
    char *public = secret ? strcasestr(secret, "public") : NULL;
    uint8_t stated[32];
    uint8_t derived[32];

    if (!public)
        return false;
    *public = '\0';
    if (!parse_field(seed, file, secret + strlen("secret")) ||
        !parse_field(stated, file, public + strlen("public")))
        return false;
    key_file_public(derived, seed);
    return memcmp(stated, derived, sizeof(stated)) == 0;
}

static _Noreturn void refuse_other_file(const struct pasted *file, enum key_kind found,
                                        bool wants_authors)
{
    const char *option = wants_authors ? " --author" : "";
    const char *other = key_title_is_foreign(&file->text) ? "another program's key"
                                                          : cli_describe_foreign(file->bytes);

    if (found != NO_KEY_FILE)
        cli_refuse("%s is %s key; give the file that 'dorami keygen%s' wrote", file->name,
                   wants_authors ? "a device's" : "an author's", option);
    if (!other)
        other = wants_authors ? "not a private author key" : "not a private device key";
    cli_refuse(
        "%s is %s; give the file that 'dorami keygen%s' wrote, not the public key it printed",
        file->name, other, option);
}

void key_file_parse(uint8_t seed[32], struct pasted *file, enum key_kind kind)
{
    char *rest;
    enum key_kind found = key_title_find(&file->text, &rest);

    if (found != kind)
        refuse_other_file(file, found, kind == AUTHOR_KEY_FILE);

    unsigned long version = strtoul(rest, &rest, 10);

    if (version > VERSION)
        cli_refuse("%s is a key of version %lu, newer than this program; upgrade DORAMI",
                   file->name, version);
    if (version == 0 || !parse_fields(seed, file, rest))
        cli_refuse("the key in %s is damaged or cut short; restore it from a copy", file->name);
}

void key_file_read(uint8_t seed[32], const char *path, enum key_kind kind)
{
    struct pasted file = pasted_file(path);

    key_file_parse(seed, &file, kind);
    pasted_release(&file);
}
