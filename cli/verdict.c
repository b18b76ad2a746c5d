/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/verdict.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"

/* By the bits of enum dorami_mismatch. Scripts read these names. */
static const char *const mismatch_names[] = {
    "format", "device-key", "signature", "monitor", "enclave", "data",       "purpose",
    "debug",  "unsigned",   "author",    "name",    "version", "certificate"};

static void print_value(const char *before, const uint8_t *bytes, size_t size, const char *after)
{
    fputs(before, stdout);
    cli_print_hex(bytes, size);
    fputs(after, stdout);
}

static void print_difference(const uint8_t *expected, size_t expected_size, const uint8_t *found,
                             size_t found_size)
{
    print_value("  expected  ", expected, expected_size, "\n");
    print_value("  reported  ", found, found_size, "\n");
}

/* A name comes from the report, so it may hold anything. */
static void print_name(const char *before, const char *name, const char *after)
{
    fputs(before, stdout);
    cli_print_json_string(name);
    fputs(after, stdout);
}

static size_t size_without_ending(const uint8_t *bytes, size_t size)
{
    while (size > 0 &&
           (bytes[size - 1] == '\0' || bytes[size - 1] == '\n' || bytes[size - 1] == '\r'))
        size--;
    return size;
}

static void print_data_hint(const struct dorami_expected *expected,
                            const struct dorami_claims *claims)
{
    size_t size = size_without_ending(claims->data, claims->data_size);
    bool is_text = size > 0;

    for (size_t i = 0; i < size; i++)
        is_text = is_text && claims->data[i] >= ' ' && claims->data[i] <= '~';
    if (is_text) {
        fputs("  as text   \"", stdout);
        for (const uint8_t *next = claims->data; next < claims->data + claims->data_size; next++)
            if (*next >= ' ')
                putchar(*next);
            else
                fputs(*next == '\0' ? "\\0" : *next == '\n' ? "\\n" : "\\r", stdout);
        puts("\"");
    }
    if (size > 0 && size == size_without_ending(expected->data, expected->data_size) &&
        memcmp(expected->data, claims->data, size) == 0)
        puts("  they differ only in line ends or zero bytes at the end");
}

static void print_enclave_hint(const struct dorami_claims *claims)
{
    if (claims->keystone_format)
        puts("  'dorami measure --keystone' needs the very loader, runtime and application that "
             "ran");
    else
        printf("  give 'dorami measure' the options and arguments of 'dorami run', spelled alike:\n"
               "  the program's path is its argv[0], so ./hello and hello differ. It had %s%s\n",
               cli_format_size(claims->memory_size), claims->debug ? " and --debug" : "");
}

static void print_hint(unsigned mismatch, const struct verdict *verdict)
{
    if (mismatch == DORAMI_MISMATCH_DEBUG)
        puts("  pass --allow-debug to accept it");
    else if (mismatch == DORAMI_MISMATCH_DATA)
        print_data_hint(&verdict->expected, &verdict->claims);
    else if (mismatch == DORAMI_MISMATCH_ENCLAVE)
        print_enclave_hint(&verdict->claims);
    else if (mismatch == DORAMI_MISMATCH_MONITOR)
        puts("  'dorami measure --image' prints it for DORAMI; it is not a hash of the whole file");
}

static void print_mismatch(unsigned mismatch, const struct verdict *verdict)
{
    const struct dorami_claims *claims = &verdict->claims;
    const struct dorami_expected *expected = &verdict->expected;

    printf("rejected: %s\n", dorami_mismatch_text(mismatch));
    if (mismatch == DORAMI_MISMATCH_MONITOR)
        print_difference(expected->monitor, DORAMI_HASH_SIZE, claims->monitor, DORAMI_HASH_SIZE);
    else if (mismatch == DORAMI_MISMATCH_ENCLAVE)
        print_difference(expected->enclave, DORAMI_HASH_SIZE, claims->enclave, DORAMI_HASH_SIZE);
    else if (mismatch == DORAMI_MISMATCH_DATA)
        print_difference(expected->data, expected->data_size, claims->data, claims->data_size);
    print_hint(mismatch, verdict);
    if (!verdict->least)
        return;
    if (mismatch == DORAMI_MISMATCH_AUTHOR)
        print_difference(verdict->least->author, DORAMI_PUBLIC_KEY_SIZE, verdict->found.author,
                         DORAMI_PUBLIC_KEY_SIZE);
    else if (mismatch == DORAMI_MISMATCH_NAME)
        print_name("  reported  ", verdict->found.name, "\n");
    else if (mismatch == DORAMI_MISMATCH_VERSION)
        printf("  expected  %" PRIu64 " or later\n  reported  %" PRIu64 "\n",
               verdict->least->version, verdict->found.version);
}

void verdict_print_text(const struct verdict *verdict)
{
    const struct dorami_claims *claims = &verdict->claims;

    for (unsigned left = verdict->mismatches; left; left &= left - 1)
        print_mismatch(left & -left, verdict);
    if (verdict->mismatches)
        return;
    if (claims->keystone_format)
        fputs("verified: a Keystone enclave", stdout);
    else
        printf("verified: %s enclave of %s", claims->debug ? "a debug" : "an",
               cli_format_size(claims->memory_size));
    if (verdict->least)
        printf(", version %" PRIu64 " of %s", verdict->found.version, verdict->least->name);
    if (verdict->is_of_certificate)
        puts(", which alone has this certificate's key");
    else
        printf(", with data chosen by %s\n", claims->host_nonce ? "the host" : "the program");
}

static const char *json_bool(bool value)
{
    return value ? "true" : "false";
}

void verdict_print_json(const struct verdict *verdict)
{
    const struct dorami_claims *claims = &verdict->claims;
    unsigned mismatches = verdict->mismatches;
    const char *chooser = claims->host_nonce ? "host" : "program";

    printf("{\"verified\": %s, \"mismatches\": [", json_bool(!mismatches));
    for (unsigned left = mismatches; left; left &= left - 1)
        printf("%s\"%s\"", left == mismatches ? "" : ", ", mismatch_names[__builtin_ctz(left)]);
    if (mismatches & DORAMI_MISMATCH_FORMAT) {
        puts("]}");
        return;
    }
    printf("], \"format\": \"%s\"", claims->keystone_format ? "keystone" : "dorami");
    print_value(", \"monitor\": \"", claims->monitor, DORAMI_HASH_SIZE, "\"");
    print_value(", \"enclave\": \"", claims->enclave, DORAMI_HASH_SIZE, "\"");
    if (verdict->least && !(mismatches & DORAMI_MISMATCH_UNSIGNED)) {
        print_value(", \"author\": \"", verdict->found.author, DORAMI_PUBLIC_KEY_SIZE, "\"");
        print_name(", \"name\": ", verdict->found.name, "");
        printf(", \"version\": %" PRIu64, verdict->found.version);
    }
    print_value(", \"data\": \"", claims->data, claims->data_size, "\"");
    printf(", \"data_chosen_by\": \"%s\", \"memory_size\": %" PRIu64
           ", \"debug\": %s, \"development_key\": %s}\n",
           verdict->is_of_certificate ? "runtime" : chooser, claims->memory_size,
           json_bool(claims->debug), json_bool(claims->development_key));
}
