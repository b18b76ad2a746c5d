/* SPDX-License-Identifier: BSD-2-Clause */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dorami/verify.h>

#include "cli/device_key.h"
#include "cli/pasted.h"

/* The options with a value, in the order of the table below. */
enum {
    DEVICE_KEY,
    MONITOR,
    ENCLAVE,
    NONCE,
    DATA,
    VALUES
};

static const struct option options[] = {
    {"device-key", required_argument, NULL, DEVICE_KEY},
    {"monitor", required_argument, NULL, MONITOR},
    {"enclave", required_argument, NULL, ENCLAVE},
    {"nonce", required_argument, NULL, NONCE},
    {"data", required_argument, NULL, DATA},
    {"allow-debug", no_argument, NULL, 'd'},
    {"debug", no_argument, NULL, 'd'},
    {"json", no_argument, NULL, 'j'},
    {0},
};

/* By the bits of enum dorami_mismatch. Scripts read these names. */
static const char *const mismatch_names[] = {"format",  "device-key", "signature", "monitor",
                                             "enclave", "data",       "purpose",   "debug"};

static void read_exactly(uint8_t *bytes, size_t size, const char *option, const char *argument,
                         const char *source)
{
    if (!argument)
        cli_refuse("%s is missing; give what '%s' prints", option, source);

    struct blob value = pasted_value(option, argument);

    if (value.size != size)
        cli_refuse("%s has %zu bytes, not %zu (%zu hex digits); give what '%s' prints", option,
                   value.size, size, 2 * size, source);
    memcpy(bytes, value.bytes, size);
    free(value.bytes);
}

static void read_device_key(uint8_t key[DORAMI_PUBLIC_KEY_SIZE], const char *argument)
{
    uint8_t seed[32];

    if (!argument || !pasted_is_path(argument) || !device_key_is_at(argument)) {
        read_exactly(key, DORAMI_PUBLIC_KEY_SIZE, "--device-key", argument, "dorami keygen");
        return;
    }
    device_key_read(seed, argument);
    device_key_public(key, seed);
    cli_warn("warning: %s is the private key; a verifier needs only the public one", argument);
}

static void read_data(struct dorami_expected *expected, const char *nonce, const char *data)
{
    if (!nonce == !data)
        cli_refuse("give one of --nonce and --data; without either, an old report would pass");
    if (data && !*data)
        return;

    const char *option = nonce ? "--nonce" : "--data";
    struct blob value = pasted_value(option, nonce ? nonce : data);

    if (value.size > DORAMI_REPORT_DATA_MAX)
        cli_refuse("%s has %zu bytes, and a report holds at most %d; give what the enclave got",
                   option, value.size, DORAMI_REPORT_DATA_MAX);
    expected->data = value.bytes;
    expected->data_size = value.size;
    expected->allow |= nonce ? DORAMI_ALLOW_HOST_NONCE : 0;
}

/* A file of a report's size goes to the verifier, so that any altered report is a mismatch. */
static struct blob read_report(const char *path)
{
    struct blob file = pasted_read_bytes(path);
    const char *kind = cli_describe_foreign(file);
    struct dorami_report report = {0};

    if (file.size == sizeof(report) || file.size == sizeof(report.body))
        return file;
    if (kind)
        cli_refuse("%s is %s, not a report; give the file that 'dorami run --report' saved", path,
                   kind);
    memcpy(&report, file.bytes, file.size < sizeof(report) ? file.size : sizeof(report));
    if (report.magic == DORAMI_REPORT_MAGIC && report.version > DORAMI_REPORT_VERSION)
        cli_refuse("%s is a report of version %" PRIu64 ", newer than this program; upgrade DORAMI",
                   path, report.version);
    cli_refuse("%s is cut short or not a report: it has %zu bytes, not %zu (or Keystone's %zu); "
               "copy it again, as a binary file",
               path, file.size, sizeof(report), sizeof(report.body));
}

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

static void print_mismatch(unsigned mismatch, const struct dorami_claims *claims,
                           const struct dorami_expected *expected)
{
    printf("rejected: %s\n", dorami_mismatch_text(mismatch));
    if (mismatch == DORAMI_MISMATCH_MONITOR)
        print_difference(expected->monitor, DORAMI_HASH_SIZE, claims->monitor, DORAMI_HASH_SIZE);
    else if (mismatch == DORAMI_MISMATCH_ENCLAVE)
        print_difference(expected->enclave, DORAMI_HASH_SIZE, claims->enclave, DORAMI_HASH_SIZE);
    else if (mismatch == DORAMI_MISMATCH_DATA)
        print_difference(expected->data, expected->data_size, claims->data, claims->data_size);
    else if (mismatch == DORAMI_MISMATCH_DEBUG)
        puts("  pass --allow-debug to accept it");
}

static void print_text(unsigned mismatches, const struct dorami_claims *claims,
                       const struct dorami_expected *expected)
{
    for (unsigned left = mismatches; left; left &= left - 1)
        print_mismatch(left & -left, claims, expected);
    if (mismatches)
        return;
    if (claims->keystone_format)
        fputs("verified: a Keystone enclave", stdout);
    else
        printf("verified: %s enclave of %s", claims->debug ? "a debug" : "an",
               cli_format_size(claims->memory_size));
    printf(", with data chosen by %s\n", claims->host_nonce ? "the host" : "the program");
}

static const char *json_bool(bool value)
{
    return value ? "true" : "false";
}

static void print_json(unsigned mismatches, const struct dorami_claims *claims)
{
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
    print_value(", \"data\": \"", claims->data, claims->data_size, "\"");
    printf(", \"data_chosen_by\": \"%s\", \"memory_size\": %" PRIu64
           ", \"debug\": %s, \"development_key\": %s}\n",
           claims->host_nonce ? "host" : "program", claims->memory_size, json_bool(claims->debug),
           json_bool(claims->development_key));
}

static int verify(int argc, char **argv)
{
    const char *values[VALUES] = {0};
    struct dorami_expected expected = {0};
    struct dorami_claims claims;
    bool json = false;

    for (int option; (option = cli_next_option(argc, argv, "", options)) != -1;) {
        if (option == 'd')
            expected.allow |= DORAMI_ALLOW_DEBUG;
        else if (option == 'j')
            json = true;
        else if (values[option])
            cli_refuse("--%s is given twice; give it once", options[option].name);
        else
            values[option] = optarg;
    }
    if (argc - optind != 1)
        cli_refuse("name one report file; 'dorami verify --help' has an example");

    struct blob report = read_report(argv[optind]);

    read_device_key(expected.device_key, values[DEVICE_KEY]);
    read_exactly(expected.monitor, DORAMI_HASH_SIZE, "--monitor", values[MONITOR],
                 "dorami measure --image IMAGE");
    read_exactly(expected.enclave, DORAMI_HASH_SIZE, "--enclave", values[ENCLAVE],
                 "dorami measure PROGRAM");
    read_data(&expected, values[NONCE], values[DATA]);

    unsigned mismatches = dorami_verify(&claims, report.bytes, report.size, &expected);

    if (json)
        print_json(mismatches, &claims);
    else
        print_text(mismatches, &claims, &expected);
    if (claims.development_key)
        cli_warn("warning: the report comes from the public development key, so anyone could have "
                 "made it; pack the image with a key from 'dorami keygen'");
    return mismatches ? EXIT_FINDING : 0;
}

const struct command verify_command = {
    .name = "verify",
    .summary = "check an attestation report",
    .help =
        "Usage: dorami verify REPORT --device-key KEY --monitor HASH --enclave HASH\n"
        "                     (--nonce VALUE | --data VALUE) [--allow-debug] [--json]\n"
        "\n"
        "Checks a report of DORAMI or of Keystone, and names each thing that differs.\n"
        "Each value is hex, or the name of a file that holds it as hex or as bytes.\n"
        "Exit status: 0 verified, 1 rejected, 2 unusable input.\n"
        "\n"
        "Options:\n"
        "  --device-key KEY  the public key that 'dorami keygen' printed\n"
        "  --monitor HASH    from 'dorami measure --image IMAGE'\n"
        "  --enclave HASH    from 'dorami measure' with the arguments of 'dorami run'\n"
        "  --nonce VALUE     the report's data, whether the host or the program put it there\n"
        "  --data VALUE      the report's data, only if the program put it there ('' for none)\n"
        "  --allow-debug     accept an enclave that was run with --debug (also: --debug)\n"
        "  --json            print JSON\n"
        "\n"
        "Examples:\n"
        "  dorami verify report.bin --device-key device.pub --nonce 5eed \\\n"
        "      --monitor \"$(dorami measure --image dorami.bin)\" \\\n"
        "      --enclave \"$(dorami measure ./hello)\"\n",
    .run = verify,
};
