/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/launch_options.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/keystone.h"
#include "cli/report_data.h"
#include "cli/signed_file.h"

#define SIGNING_OPTIONS 4

/* Of the values in the table below. */
#define MEASURE_ALONE "ijCkL"
#define FIRST_NONCE   1

/* The first few are for `dorami sign` alone. */
static const struct option known_options[] = {
    {"key", required_argument, NULL, 'K'},
    {"name", required_argument, NULL, 'N'},
    {"version", required_argument, NULL, 'V'},
    {"output", required_argument, NULL, 'o'},
    {"signed", required_argument, NULL, 'S'},
    {"tls", required_argument, NULL, 'T'},
    {"memory", required_argument, NULL, 'm'},
    {"debug", no_argument, NULL, 'g'},
    {"env", required_argument, NULL, 'e'},
    {"file", required_argument, NULL, 'f'},
    {"runtime", required_argument, NULL, 'r'},
    {"dir", required_argument, NULL, 'd'},
    {"net", no_argument, NULL, 'n'},
    {"report", required_argument, NULL, 'R'},
    REPORT_DATA_OPTIONS("nonce", FIRST_NONCE),
    {"image", required_argument, NULL, 'i'},
    {"json", no_argument, NULL, 'j'},
    {"root", required_argument, NULL, 'b'},
    {"jit", no_argument, NULL, 'x'},
    {"trace", no_argument, NULL, 't'},
    {"sysroot", required_argument, NULL, 's'},
    {"vault", required_argument, NULL, 'v'},
    {"c-header", no_argument, NULL, 'C'},
    {"keystone", no_argument, NULL, 'k'},
    {"loader", required_argument, NULL, 'L'},
    {"preload", no_argument, NULL, 'P'},
    {0},
};

/* Lists have room for every argument. */
static void append(const char *const *list, const char *text)
{
    while (*list)
        list++;
    *(const char **)list = text;
}

static uint64_t parse_memory(const char *text)
{
    uint64_t size = cli_parse_size("--memory", text);

    if (size == 0)
        cli_refuse("--memory is zero; give a size such as 64M");
    return size;
}

/* One that says what the command does, not what the enclave is. */
static void take_own_option(struct launch_options *launch, int option)
{
    switch (option) {
    case 'K':
        launch->key = optarg;
        break;
    case 'N':
        launch->name = optarg;
        break;
    case 'V':
        launch->version = optarg;
        break;
    case 'o':
        launch->output = optarg;
        break;
    case 'R':
        launch->report = optarg;
        break;
    case 'i':
        launch->image = optarg;
        break;
    case 'j':
        launch->json = true;
        break;
    case 'C':
        launch->c_header = true;
        break;
    case 'k':
        launch->keystone = true;
        break;
    case 'L':
        launch->loader = optarg;
        break;
    default:
        launch->nonce = optarg;
        launch->nonce_form = option - FIRST_NONCE;
    }
}

static void take_option(struct launch_options *launch, int option)
{
    struct dorami_options *options = &launch->enclave;

    switch (option) {
    case 'm':
        options->memory = parse_memory(optarg);
        break;
    case 'g':
    case 'n':
        options->flags |= option == 'g' ? DORAMI_DEBUG : DORAMI_NET;
        break;
    case 'P':
        options->flags |= DORAMI_PRELOAD;
        break;
    case 'x':
    case 't':
        options->flags |= option == 'x' ? DORAMI_JIT : DORAMI_TRACE;
        break;
    case 'b':
        if (options->root)
            cli_refuse("--root is given twice; an enclave has one bundle");
        options->root = optarg;
        break;
    case 'v':
        if (options->vault)
            cli_refuse("--vault is given twice; an enclave has one vault");
        options->vault = optarg;
        break;
    case 's':
        options->sysroot = optarg;
        break;
    case 'e':
        append(options->environment, optarg);
        break;
    case 'f':
        append(options->files, optarg);
        break;
    case 'd':
        append(options->directories, optarg);
        break;
    case 'r':
        options->runtime = optarg;
        break;
    case 'T':
        if (options->tls_name)
            cli_refuse("--tls is given twice; an enclave has one certificate");
        options->tls_name = optarg;
        break;
    case 'S':
        if (options->signed_as)
            cli_refuse("--signed is given twice; an enclave has one author");
        signed_file_read(&launch->signed_as, optarg);
        options->signed_as = &launch->signed_as;
        launch->signed_path = optarg;
        break;
    default:
        take_own_option(launch, option);
    }
}

static void note_option(struct launch_options *launch, int value, const char *command)
{
    const struct option *option = known_options;
    bool is_measure_s = strchr(MEASURE_ALONE, value);

    while (option->val != value)
        option++;
    if (is_measure_s && strcmp(command, measure_command.name) != 0)
        cli_refuse("--%s is one of the options of 'dorami measure'; leave it out", option->name);
    if (!is_measure_s && value != 'r')
        launch->option_of_run = option->name;
}

/* A bare name is a file here if there is one, and else is looked up as a shell would. */
static const char *find_program(const char *name)
{
    const char *folders = strchr(name, '/') || access(name, F_OK) == 0 ? NULL : getenv("PATH");

    while (folders && *folders && *name) {
        int length = (int)strcspn(folders, ":");
        char *path = cli_format("%.*s/%s", length, folders, name);

        if (length > 0 && access(path, X_OK) == 0)
            return path;
        free(path);
        folders += length + (folders[length] == ':');
    }
    return name;
}

void launch_options_parse(struct launch_options *launch, int argc, char **argv)
{
    *launch = (struct launch_options){.enclave = DORAMI_OPTIONS};

    struct dorami_options *options = &launch->enclave;
    bool signs = strcmp(argv[0], sign_command.name) == 0;
    const struct option *known = known_options + (signs ? 0 : SIGNING_OPTIONS);

    options->environment = cli_allocate(argc * sizeof(char *));
    options->files = cli_allocate(argc * sizeof(char *));
    options->directories = cli_allocate(argc * sizeof(char *));
    for (int option; (option = cli_next_option(argc, argv, signs ? "+o:" : "+", known)) != -1;) {
        note_option(launch, option, argv[0]);
        take_option(launch, option);
    }
    if (optind < argc) {
        options->program = options->root ? argv[optind] : find_program(argv[optind]);
        options->arguments = (const char *const *)argv + optind;
    }
#ifndef __riscv
    /* This machine's libraries are of another architecture, so those of the guest stand in. */
    if (!options->sysroot && !options->root)
        options->sysroot = cli_data_path("guest/sysroot");
#endif
    if (launch->nonce) {
        struct report_data data = report_data_read(true, launch->nonce_form, launch->nonce);
        struct blob nonce = report_data_for_report(&data);

        options->nonce = nonce.bytes;
        options->nonce_size = nonce.size;
    }
}

void launch_options_check_output(const struct launch_options *launch, const char *output)
{
    const struct dorami_options *options = &launch->enclave;

    cli_check_output(output);
    cli_refuse_overwriting(output, options->root ? options->root : options->program);
    cli_refuse_overwriting(output, options->runtime);
    cli_refuse_overwriting(output, launch->signed_path);
    for (const char *const *file = options->files; *file; file++)
        cli_refuse_overwriting(output, *file);
}

void launch_options_refuse_keystone(const struct launch_options *launch)
{
    const char *program = launch->enclave.program;
    enum keystone_sign sign = launch->enclave.root ? KEYSTONE_NO_SIGN : keystone_examine(program);

    if (sign == KEYSTONE_SURELY)
        cli_refuse("%s is a Keystone application, which 'dorami run' cannot start; its own host "
                   "program does, and 'dorami measure --keystone' gives its measurement",
                   program);
    if (sign == KEYSTONE_PERHAPS)
        cli_warn("warning: %s is measured as for 'dorami run'; if it is to run on Keystone's "
                 "Eyrie, use 'dorami measure --keystone'",
                 program);
}
