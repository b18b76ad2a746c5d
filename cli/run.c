/* SPDX-License-Identifier: BSD-2-Clause */
#include <signal.h>
#include <stdlib.h>

#include "cli/keystone.h"
#include "cli/launch_options.h"

/* As env and timeout have it: the failure is not the program's. */
#define EXIT_ENCLAVE_FAILED 125

static void save_report(void *path, const struct dorami_report *report)
{
    cli_write_file(path, report, sizeof(*report), false);
}

static void print_notice(void *context, const char *text)
{
    (void)context;
    cli_warn("%s", text);
}

static void check(const struct launch_options *launch)
{
    if (!launch->enclave.program)
        cli_refuse("name a program, as in 'dorami run ./hello'");
    if (launch->report && launch->enclave.nonce_size == 0)
        cli_refuse("--report needs --nonce HEX, which shows the verifier that the report is fresh");
    if (launch->nonce && !launch->report)
        cli_refuse("--nonce needs --report FILE, where the report is saved");
    if (launch->report)
        launch_options_check_output(launch, launch->report);
}

static int run(int argc, char **argv)
{
    struct launch_options launch;
    struct dorami_error error;

    launch_options_parse(&launch, argc, argv);
    check(&launch);
    launch.enclave.flags |= DORAMI_OWN_PROCESS;
    launch.enclave.context = (void *)launch.report;
    launch.enclave.on_report = launch.report ? save_report : NULL;
    launch.enclave.on_notice = print_notice;

    struct dorami_enclave *enclave = dorami_create(&launch.enclave, &error);

    if (!enclave)
        cli_refuse("%s", error.text);

    int status = dorami_run(enclave, &error);
    int fatal_signal = dorami_fatal_signal(enclave);

    dorami_destroy(enclave);
    if (fatal_signal > 0 && !launch.enclave.root &&
        keystone_examine(launch.enclave.program) == KEYSTONE_SURELY)
        cli_warn("%s is a Keystone application; start its own host program, under 'dorami boot "
                 "--keystone'",
                 launch.enclave.program);
    /* A shell stops its script only if the command died of the signal. */
    if (fatal_signal == SIGINT)
        raise(SIGINT);
    if (status >= 0)
        return status;
    cli_warn("%s", error.text);
    return error.code == ENOMEM || error.code == EINVAL ? EXIT_UNUSABLE : EXIT_ENCLAVE_FAILED;
}

const struct command run_command = {
    .name = "run",
    .summary = "run a program in an enclave",
    .help =
        "Usage: dorami run [OPTION]... PROGRAM [ARG]...\n"
        "\n"
        "Runs a riscv64 Linux program in an enclave, on a machine booted with DORAMI.\n"
        "It has the standard streams, and nothing else of the host unless granted.\n"
        "Exit status: the program's; 128 plus a fatal signal; 2 unusable input; 125 the\n"
        "enclave failed.\n"
        "\n"
        "Options that are measured, as the program, its libraries and arguments are:\n"
        "  --root FILE       a bundle from 'dorami bundle' as /, which holds PROGRAM\n"
        "  --memory SIZE     all of the enclave's memory (default 64M)\n"
        "  --env NAME=VALUE  set a variable; the environment is otherwise empty\n"
        "  --file PATH       a read-only file, under the same path\n"
        "  --vault DIR       a folder, under the same path, that the host holds encrypted\n"
        "  --jit             allow pages that are both writable and executable\n"
        "  --preload         load the whole program first, to hide which pages it uses\n"
        "  --tls NAME        make /run/dorami/key.pem and an attested cert.pem for NAME\n"
        "  --signed FILE     run as the author's enclave that 'dorami sign' signed\n"
        "  --debug           show the cause and the pc of a crash\n"
        "  --trace           print each system call and its result; counts as --debug\n"
        "  --runtime FILE    use the runtime.bin of an earlier release\n"
        "\n"
        "Other options:\n"
        "  --dir PATH        grant a folder of untrusted files, under the same path; that\n"
        "                    path is measured with a dynamic program, --root, --vault,\n"
        "                    --tls or --signed\n"
        "  --net             grant TCP and UDP\n"
        "  --sysroot DIR     find a dynamic program's libraries under DIR, not under /\n"
        "  --report FILE     save an attestation report before the program starts\n"
        "  --nonce-hex HEX   the verifier's nonce for that report, or a file with that hex\n"
        "  --nonce-base64 B  likewise, in base64\n"
        "  --nonce-raw FILE  the nonce is this file's bytes, as they are\n"
        "  --nonce-text TEXT the nonce is this argument's bytes\n"
        "  --nonce VALUE     hex or base64; or a file, which is hex if it is nothing else, and\n"
        "                    otherwise raw\n"
        "\n"
        "Examples:\n"
        "  dorami run ./hello\n"
        "  dorami run --root python.root python3 -c 'print(6 * 7)'\n"
        "  dorami run --file notes.txt busybox wc notes.txt\n"
        "  dorami run --memory 256M --dir www --net ./server www\n"
        "  dorami run --report report.bin --nonce-hex 5eed ./hello\n",
    .run = run,
};
