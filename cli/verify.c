/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/key_file.h"
#include "cli/report_data.h"
#include "cli/report_file.h"
#include "cli/signed_file.h"
#include "cli/verdict.h"

/* The options with a value, in the order of the table below. */
enum {
    DEVICE_KEY,
    MONITOR,
    ENCLAVE,
    AUTHOR,
    NAME,
    MIN_VERSION,
    FIRST_NONCE,
    FIRST_DATA = FIRST_NONCE + FORMS,
    VALUES = FIRST_DATA + FORMS
};

static const struct option options[] = {
    {"device-key", required_argument, NULL, DEVICE_KEY},
    {"monitor", required_argument, NULL, MONITOR},
    {"enclave", required_argument, NULL, ENCLAVE},
    {"author", required_argument, NULL, AUTHOR},
    {"name", required_argument, NULL, NAME},
    {"min-version", required_argument, NULL, MIN_VERSION},
    REPORT_DATA_OPTIONS("nonce", FIRST_NONCE),
    REPORT_DATA_OPTIONS("data", FIRST_DATA),
    {"allow-debug", no_argument, NULL, 'd'},
    {"debug", no_argument, NULL, 'd'},
    {"json", no_argument, NULL, 'j'},
    {0},
};

static struct pasted read_argument(const char *option, const char *argument, enum value_kind kind,
                                   const char *origin)
{
    if (!argument)
        cli_refuse("%s is missing; give what '%s' prints", option, origin);
    return pasted_argument(option, argument, kind, FORM_ANY);
}

static void read_measurement(uint8_t *measurement, const char *argument, enum value_kind kind)
{
    bool is_monitor = kind == VALUE_MONITOR;
    const char *origin = is_monitor ? "dorami measure --image IMAGE" : "dorami measure PROGRAM";
    struct pasted pasted =
        read_argument(is_monitor ? "--monitor" : "--enclave", argument, kind, origin);

    pasted_take(measurement, &pasted, kind, origin);
    pasted_release(&pasted);
}

static void read_key(uint8_t key[DORAMI_PUBLIC_KEY_SIZE], const char *argument,
                     enum value_kind kind)
{
    bool is_authors = kind == VALUE_AUTHOR_KEY;
    const char *origin = is_authors ? "dorami keygen --author" : "dorami keygen";
    struct pasted pasted =
        read_argument(is_authors ? "--author" : "--device-key", argument, kind, origin);
    uint8_t seed[32];

    if (key_file_kind(&pasted) == NO_KEY_FILE) {
        pasted_take(key, &pasted, kind, origin);
    } else {
        key_file_parse(seed, &pasted, is_authors ? AUTHOR_KEY_FILE : DEVICE_KEY_FILE);
        key_file_public(key, seed);
        cli_warn("warning: %s is the private key; a verifier needs only the public one",
                 pasted.name);
    }
    pasted_release(&pasted);
}

static void read_enclave(struct verdict *verdict, const char *const values[VALUES])
{
    static struct dorami_identity least;

    if (!values[AUTHOR] && !values[NAME] && !values[MIN_VERSION]) {
        read_measurement(verdict->expected.enclave, values[ENCLAVE], VALUE_ENCLAVE);
        return;
    }
    if (!values[AUTHOR] || !values[NAME] || values[ENCLAVE])
        cli_refuse("give either --enclave, or both --author and --name");
    read_key(least.author, values[AUTHOR], VALUE_AUTHOR_KEY);
    signed_file_parse_identity(&least, values[NAME], "--min-version",
                               values[MIN_VERSION] ? values[MIN_VERSION] : "0");
    verdict->least = &least;
}

/* Gives how many of the forms of --nonce and --data were given, and one of them. */
static int find_data(int *option, const char *const values[VALUES])
{
    int count = 0;

    for (int i = FIRST_NONCE; i < VALUES; i++) {
        count += values[i] != NULL;
        *option = values[i] ? i : *option;
    }
    return count;
}

static void judge_certificate(struct verdict *verdict, struct blob file,
                              const char *const values[VALUES])
{
    int option = 0;

    if (find_data(&option, values) != 0)
        cli_refuse(
            "a certificate has no nonce, since TLS shows that its key is alive; leave it out");
    verdict->mismatches = dorami_verify_certificate(&verdict->claims, &verdict->found, file.bytes,
                                                    file.size, &verdict->expected, verdict->least);
}

static void judge_report(struct verdict *verdict, struct blob file,
                         const char *const values[VALUES])
{
    struct dorami_expected *expected = &verdict->expected;
    struct dorami_claims *claims = &verdict->claims;
    int option = 0;

    if (find_data(&option, values) != 1)
        cli_refuse("give one of --nonce and --data, in one of their forms; without either, an old "
                   "report would pass");

    bool is_nonce = option < FIRST_DATA;
    struct report_data data =
        report_data_read(is_nonce, (option - FIRST_NONCE) % FORMS, values[option]);

    expected->allow |= is_nonce ? DORAMI_ALLOW_HOST_NONCE : 0;

    /* A first look, for the report's data and for whether anything else is wrong. */
    unsigned others =
        dorami_verify_signed(claims, NULL, file.bytes, file.size, expected, verdict->least) &
        ~DORAMI_MISMATCH_DATA;
    struct blob value =
        report_data_to_expect(&data, (struct blob){claims->data, claims->data_size}, others == 0);

    expected->data = value.bytes;
    expected->data_size = value.size;
    verdict->mismatches = dorami_verify_signed(claims, &verdict->found, file.bytes, file.size,
                                               expected, verdict->least);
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

    struct blob file = report_file_read(argv[optind], &verdict.is_of_certificate);

    read_key(expected->device_key, values[DEVICE_KEY], VALUE_DEVICE_KEY);
    read_measurement(expected->monitor, values[MONITOR], VALUE_MONITOR);
    read_enclave(&verdict, values);
    (verdict.is_of_certificate ? judge_certificate : judge_report)(&verdict, file, values);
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
        "                     (--nonce-FORM VALUE | --data-FORM VALUE) [--allow-debug] [--json]\n"
        "       dorami verify CERTIFICATE --device-key KEY --monitor HASH ENCLAVE\n"
        "\n"
        "Checks a report of DORAMI or of Keystone, and names each thing that differs.\n"
        "ENCLAVE is --enclave, or --author and --name. The CERTIFICATE of 'dorami run --tls'\n"
        "may be PEM, DER or the output of 'openssl s_client'.\n"
        "A KEY or HASH is hex, base64 or another command's output; or a file or pipe with one\n"
        "of these or the bytes. - is standard input.\n"
        "Exit status: 0 verified, 1 rejected, 2 unusable input.\n"
        "\n"
        "Options:\n"
        "  --device-key KEY  the public key that 'dorami keygen' printed\n"
        "  --monitor HASH    from 'dorami measure --image IMAGE'\n"
        "  --enclave HASH    from 'dorami measure' with the arguments of 'dorami run'\n"
        "  --author KEY      the public key that 'dorami keygen --author' printed\n"
        "  --name NAME       as given to 'dorami sign'\n"
        "  --min-version N   refuse that name's earlier versions (default 0)\n"
        "  --nonce-hex HEX   the report's data, whether the host or the program put it there;\n"
        "                    also a file with that hex\n"
        "  --nonce-base64 B  likewise, in base64\n"
        "  --nonce-raw FILE  likewise: this file's bytes, as they are\n"
        "  --nonce-text TEXT likewise: this argument's bytes\n"
        "  --nonce VALUE     likewise: hex, base64 or a file, whichever it looks like\n"
        "  --data-hex HEX    the report's data, only if the program put it there ('' for none)\n"
        "  --data-base64 B   likewise\n"
        "  --data-raw FILE   likewise\n"
        "  --data-text TEXT  likewise\n"
        "  --data VALUE      likewise; a file is hex if it is nothing else, and otherwise raw\n"
        "  --allow-debug     accept an enclave that was run with --debug (also: --debug)\n"
        "  --json            print JSON\n"
        "\n"
        "Examples:\n"
        "  dorami verify report.bin --device-key device.pub --nonce-hex 5eed \\\n"
        "      --monitor \"$(dorami measure --image dorami.bin)\" \\\n"
        "      --enclave \"$(dorami measure ./hello)\"\n"
        "  dorami verify cert.pem --device-key device.pub --monitor monitor.hex \\\n"
        "      --author author.pub --name notes --min-version 2\n",
    .run = verify,
};
