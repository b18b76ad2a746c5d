/* SPDX-License-Identifier: BSD-2-Clause */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/c_header.h"
#include "cli/image/file.h"
#include "cli/keystone.h"
#include "cli/launch_options.h"

static bool is_image(const char *path)
{
    uint8_t start[sizeof(struct image_header)];
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    ssize_t size = file < 0 ? -1 : pread(file, start, sizeof(start), 0);

    if (file >= 0)
        close(file);
    return size > 0 && image_file_has_magic((struct blob){start, size});
}

static void print(enum value_kind kind, const uint8_t measurement[DORAMI_HASH_SIZE],
                  const struct launch_options *launch)
{
    if (launch->c_header) {
        c_header_print(kind, measurement);
        return;
    }
    if (launch->json)
        printf("{\"kind\": \"%s\", \"measurement\": \"",
               kind == VALUE_MONITOR ? "monitor" : "enclave");
    cli_print_hex(measurement, DORAMI_HASH_SIZE);
    puts(launch->json ? "\"}" : "");
}

/* Only a program of `dorami run` takes arguments, so after other operands these may follow. */
static const char *const *take_formats(struct launch_options *launch, const char *const *rest)
{
    for (; *rest; rest++) {
        if (strcmp(*rest, "--json") == 0)
            launch->json = true;
        else if (strcmp(*rest, "--c-header") == 0)
            launch->c_header = true;
        else
            break;
    }
    return rest;
}

static void take_image_operand(struct launch_options *launch)
{
    const char *const *rest = take_formats(launch, launch->enclave.arguments + 1);

    if (*rest)
        cli_refuse("an image takes no arguments; leave out '%s'", *rest);
    launch->image = launch->enclave.program;
    launch->enclave.program = NULL;
}

static void refuse_option(const char *name, const char *subject)
{
    if (name)
        cli_refuse("--%s does not apply to %s; leave it out", name, subject);
}

static void measure_image(uint8_t *measurement, const struct launch_options *launch)
{
    refuse_option(launch->option_of_run, "an image");
    refuse_option(launch->enclave.runtime ? "runtime" : NULL, "an image");
    refuse_option(launch->keystone ? "keystone" : NULL, "an image");
    image_measure(measurement,
                  image_file_open(launch->image, cli_read_file(launch->image, WINDOW_SIZE)));
}

/* Keystone's host programs take the three files in the order of these operands. */
static void measure_for_keystone(uint8_t *measurement, struct launch_options *launch)
{
    const char *const *operands = launch->enclave.arguments;
    const char *const *rest = operands + 1;

    refuse_option(launch->option_of_run, "a Keystone enclave, of which only three files count");
    if (!launch->enclave.runtime && *rest && **rest != '-')
        launch->enclave.runtime = *rest++;
    if (!launch->loader && *rest && **rest != '-')
        launch->loader = *rest++;
    rest = take_formats(launch, rest);
    if (*rest)
        cli_refuse("a Keystone application takes no arguments; leave out '%s', or put it first if "
                   "it is an option",
                   *rest);
    keystone_measure(measurement, operands[0], launch->enclave.runtime, launch->loader);
}

static void warn_of_late_options(const char *const *arguments)
{
    static const char *const likely[] = {"--json", "--c-header", "--memory"};

    for (; *arguments; arguments++)
        for (size_t i = 0; i < COUNT_OF(likely); i++)
            if (strcmp(*arguments, likely[i]) == 0)
                cli_warn("warning: %s follows the program, so it is measured as its argument",
                         *arguments);
}

static void measure_for_run(uint8_t *measurement, const struct launch_options *launch)
{
    struct dorami_error error;

    launch_options_refuse_keystone(launch);
    warn_of_late_options(launch->enclave.arguments + 1);
    if (dorami_measure(measurement, &launch->enclave, &error) != 0)
        cli_refuse("%s", error.text);
}

static int measure(int argc, char **argv)
{
    uint8_t measurement[DORAMI_HASH_SIZE];
    struct launch_options launch;

    launch_options_parse(&launch, argc, argv);
    if (!launch.image && launch.enclave.program && !launch.enclave.root &&
        is_image(launch.enclave.program))
        take_image_operand(&launch);
    if (!launch.image == !launch.enclave.program)
        cli_refuse("name either a program or an image; 'dorami measure --help' has examples");
    if (launch.loader && !launch.keystone)
        cli_refuse("--loader goes with --keystone");
    if (launch.image)
        measure_image(measurement, &launch);
    else if (launch.keystone)
        measure_for_keystone(measurement, &launch);
    else
        measure_for_run(measurement, &launch);
    if (launch.json && launch.c_header)
        cli_refuse("give either --json or --c-header");
    print(launch.image ? VALUE_MONITOR : VALUE_ENCLAVE, measurement, &launch);
    return 0;
}

const struct command measure_command = {
    .name = "measure",
    .summary = "print the measurement of an enclave or of an image's monitor",
    .help =
        "Usage: dorami measure [--json] [OPTION]... PROGRAM [ARG]...\n"
        "       dorami measure [--json] [--image] IMAGE\n"
        "       dorami measure [--json] --keystone APPLICATION [RUNTIME [LOADER]]\n"
        "\n"
        "Prints the measurement that 'dorami run' with the same arguments will have, or that of\n"
        "the monitor in an image. It works on any machine. Paths count as they are written.\n"
        "\n"
        "Options:\n"
        "  --memory SIZE     as for 'dorami run'\n"
        "  --env NAME=VALUE  likewise\n"
        "  --file PATH       likewise\n"
        "  --root FILE       likewise\n"
        "  --vault DIR       likewise\n"
        "  --jit             likewise\n"
        "  --preload         likewise\n"
        "  --tls NAME        likewise\n"
        "  --signed FILE     likewise\n"
        "  --debug           likewise\n"
        "  --trace           likewise\n"
        "  --runtime FILE    likewise\n"
        "  --dir PATH        its path is measured with a dynamic program, --root, --vault,\n"
        "                    --tls or --signed\n"
        "  --net             accepted and not measured, as are --report and --nonce\n"
        "  --sysroot DIR     find a dynamic program's libraries under DIR (default: the\n"
        "                    guest's of 'dorami boot'; on riscv64, this machine's)\n"
        "  --image IMAGE     measure the monitor in this image\n"
        "  --keystone        measure a Keystone application, with the eyrie-rt and loader.bin\n"
        "                    that lie beside it, unless operands or options name them\n"
        "  --loader FILE     Keystone's loader; --runtime names its runtime\n"
        "  --json            print JSON\n"
        "  --c-header        print a C header\n"
        "\n"
        "Examples:\n"
        "  dorami measure --memory 2M ./hello world\n"
        "  dorami measure --image dorami.bin\n"
        "  dorami measure --keystone hello-native eyrie-rt loader.bin\n",
    .run = measure,
};
