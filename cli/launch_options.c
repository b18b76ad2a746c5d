/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/launch_options.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/pasted.h"
#include "cli/signed_file.h"

#define SIGNING_OPTIONS 4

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
    {"nonce", required_argument, NULL, 'c'},
    {"image", required_argument, NULL, 'i'},
    {"json", no_argument, NULL, 'j'},
    {"root", required_argument, NULL, 'b'},
    {"jit", no_argument, NULL, 'x'},
    {"trace", no_argument, NULL, 't'},
    {"sysroot", required_argument, NULL, 's'},
    {"vault", required_argument, NULL, 'v'},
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
        break;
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
    case 'c':
        launch->nonce = optarg;
        break;
    case 'i':
        launch->image = optarg;
        break;
    default:
        launch->json = true;
    }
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
    for (int option; (option = cli_next_option(argc, argv, signs ? "+o:" : "+", known)) != -1;)
        take_option(launch, option);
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
        struct blob nonce = pasted_value("--nonce", launch->nonce);

        options->nonce = nonce.bytes;
        options->nonce_size = nonce.size;
    }
}
