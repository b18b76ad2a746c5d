/* SPDX-License-Identifier: BSD-2-Clause */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/key_file.h"
#include "cli/pasted.h"
#include "cli/signed_file.h"
#include "cli/verdict.h"

/* The options with a value, in the order of the table below. */
enum {
    DEVICE_KEY,
    MONITOR,
    ENCLAVE,
    NONCE,
    DATA,
    AUTHOR,
    NAME,
    MIN_VERSION,
    VALUES
};

static const struct option options[] = {
    {"device-key", required_argument, NULL, DEVICE_KEY},
    {"monitor", required_argument, NULL, MONITOR},
    {"enclave", required_argument, NULL, ENCLAVE},
    {"nonce", required_argument, NULL, NONCE},
    {"data", required_argument, NULL, DATA},
    {"author", required_argument, NULL, AUTHOR},
    {"name", required_argument, NULL, NAME},
    {"min-version", required_argument, NULL, MIN_VERSION},
    {"allow-debug", no_argument, NULL, 'd'},
    {"debug", no_argument, NULL, 'd'},
    {"json", no_argument, NULL, 'j'},
    {0},
};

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

static void read_key(uint8_t key[DORAMI_PUBLIC_KEY_SIZE], const char *argument, enum key_kind kind)
{
    bool is_authors = kind == AUTHOR_KEY_FILE;
    uint8_t seed[32];

    if (!argument || !pasted_is_path(argument) ||
        !(key_file_is_at(argument, DEVICE_KEY_FILE) || key_file_is_at(argument, AUTHOR_KEY_FILE))) {
        read_exactly(key, DORAMI_PUBLIC_KEY_SIZE, is_authors ? "--author" : "--device-key",
                     argument, is_authors ? "dorami keygen --author" : "dorami keygen");
        return;
    }
    key_file_read(seed, argument, kind);
    key_file_public(key, seed);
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
static void check_report(struct blob file, const char *path)
{
    const char *kind = cli_describe_foreign(file);
    struct dorami_report report = {0};

    if (file.size == sizeof(report) || file.size == sizeof(report.body))
        return;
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

static bool is_certificate(struct blob file)
{
    if (file.size == sizeof(struct dorami_report) ||
        file.size == sizeof(struct dorami_keystone_report))
        return false;
    return memmem(file.bytes, file.size, "-----BEGIN", strlen("-----BEGIN")) ||
           strncmp((const char *)file.bytes, "\x30\x82", 2) == 0;
}

static void read_enclave(struct verdict *verdict, const char *const values[VALUES])
{
    static struct dorami_identity least;

    if (!values[AUTHOR] && !values[NAME] && !values[MIN_VERSION]) {
        read_exactly(verdict->expected.enclave, DORAMI_HASH_SIZE, "--enclave", values[ENCLAVE],
                     "dorami measure PROGRAM");
        return;
    }
    if (!values[AUTHOR] || !values[NAME] || values[ENCLAVE])
        cli_refuse("give either --enclave, or both --author and --name");
    read_key(least.author, values[AUTHOR], AUTHOR_KEY_FILE);
    signed_file_parse_identity(&least, values[NAME], "--min-version",
                               values[MIN_VERSION] ? values[MIN_VERSION] : "0");
    verdict->least = &least;
}

static int verify(int argc, char **argv)
{
    const char *values[VALUES] = {0};
    static struct verdict verdict;
    struct dorami_expected *expected = &verdict.expected;
    bool json = false;

    for (int option; (option = cli_next_option(argc, argv, "", options)) != -1;) {
        if (option == 'd')
            expected->allow |= DORAMI_ALLOW_DEBUG;
        else if (option == 'j')
            json = true;
        else if (values[option])
            cli_refuse("--%s is given twice; give it once", options[option].name);
        else
            values[option] = optarg;
    }
    if (argc - optind != 1)
        cli_refuse("name one report file; 'dorami verify --help' has an example");

    struct blob file = pasted_read_bytes(argv[optind]);

    verdict.is_of_certificate = is_certificate(file);
    if (!verdict.is_of_certificate)
        check_report(file, argv[optind]);
    read_key(expected->device_key, values[DEVICE_KEY], DEVICE_KEY_FILE);
    read_exactly(expected->monitor, DORAMI_HASH_SIZE, "--monitor", values[MONITOR],
                 "dorami measure --image IMAGE");
    read_enclave(&verdict, values);
    if (!verdict.is_of_certificate)
        read_data(expected, values[NONCE], values[DATA]);
    else if (values[NONCE] || values[DATA])
        cli_refuse(
            "a certificate has no nonce, since TLS shows that its key is alive; leave it out");
    verdict.mismatches =
        (verdict.is_of_certificate ? dorami_verify_certificate : dorami_verify_signed)(
            &verdict.claims, &verdict.found, file.bytes, file.size, expected, verdict.least);
    if (json)
        verdict_print_json(&verdict);
    else
        verdict_print_text(&verdict);
    if (verdict.claims.development_key)
        cli_warn("warning: the report comes from the public development key, so anyone could have "
                 "made it; pack the image with a key from 'dorami keygen'");
    return verdict.mismatches ? EXIT_FINDING : 0;
}

const struct command verify_command = {
    .name = "verify",
    .summary = "check an attestation report or an enclave's certificate",
    .help =
        "Usage: dorami verify REPORT --device-key KEY --monitor HASH ENCLAVE\n"
        "                     (--nonce VALUE | --data VALUE) [--allow-debug] [--json]\n"
        "       dorami verify CERTIFICATE --device-key KEY --monitor HASH ENCLAVE\n"
        "\n"
        "Checks a report of DORAMI or of Keystone, and names each thing that differs.\n"
        "ENCLAVE is --enclave, or --author and --name. The CERTIFICATE of 'dorami run --tls'\n"
        "may be PEM, DER or the output of 'openssl s_client'.\n"
        "Each value is hex, or the name of a file that holds it as hex or as bytes.\n"
        "Exit status: 0 verified, 1 rejected, 2 unusable input.\n"
        "\n"
        "Options:\n"
        "  --device-key KEY  the public key that 'dorami keygen' printed\n"
        "  --monitor HASH    from 'dorami measure --image IMAGE'\n"
        "  --enclave HASH    from 'dorami measure' with the arguments of 'dorami run'\n"
        "  --author KEY      the public key that 'dorami keygen --author' printed\n"
        "  --name NAME       as given to 'dorami sign'\n"
        "  --min-version N   refuse that name's earlier versions (default 0)\n"
        "  --nonce VALUE     the report's data, whether the host or the program put it there\n"
        "  --data VALUE      the report's data, only if the program put it there ('' for none)\n"
        "  --allow-debug     accept an enclave that was run with --debug (also: --debug)\n"
        "  --json            print JSON\n"
        "\n"
        "Examples:\n"
        "  dorami verify report.bin --device-key device.pub --nonce 5eed \\\n"
        "      --monitor \"$(dorami measure --image dorami.bin)\" \\\n"
        "      --enclave \"$(dorami measure ./hello)\"\n"
        "  dorami verify cert.pem --device-key device.pub --monitor monitor.hex \\\n"
        "      --author author.pub --name notes --min-version 2\n",
    .run = verify,
};
