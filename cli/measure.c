/* SPDX-License-Identifier: BSD-2-Clause */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/image/file.h"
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

static void print(const char *kind, const uint8_t measurement[DORAMI_HASH_SIZE], bool json)
{
    if (json)
        printf("{\"kind\": \"%s\", \"measurement\": \"", kind);
    cli_print_hex(measurement, DORAMI_HASH_SIZE);
    puts(json ? "\"}" : "");
}

/* An image takes no arguments, so an option may follow it. */
static void take_image_operand(struct launch_options *launch)
{
    const char *const *rest = launch->enclave.arguments + 1;

    if (*rest && strcmp(*rest, "--json") == 0) {
        launch->json = true;
        rest++;
    }
    if (*rest)
        cli_refuse("an image takes no arguments; leave out '%s'", *rest);
    launch->image = launch->enclave.program;
    launch->enclave.program = NULL;
}

static int measure(int argc, char **argv)
{
    uint8_t measurement[DORAMI_HASH_SIZE];
    struct launch_options launch;
    struct dorami_error error;

    launch_options_parse(&launch, argc, argv);
    if (!launch.image && launch.enclave.program && !launch.enclave.root &&
        is_image(launch.enclave.program))
        take_image_operand(&launch);
    if (!launch.image == !launch.enclave.program)
        cli_refuse("name either a program or an image; 'dorami measure --help' has examples");
    if (launch.image)
        image_measure(measurement,
                      image_file_open(launch.image, cli_read_file(launch.image, WINDOW_SIZE)));
    else if (dorami_measure(measurement, &launch.enclave, &error) != 0)
        cli_refuse("%s", error.text);
    print(launch.image ? "monitor" : "enclave", measurement, launch.json);
    return 0;
}

const struct command measure_command = {
    .name = "measure",
    .summary = "print the measurement of an enclave or of an image's monitor",
    .help =
        "Usage: dorami measure [--json] [OPTION]... PROGRAM [ARG]...\n"
        "       dorami measure [--json] [--image] IMAGE\n"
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
        "  --tls NAME        likewise\n"
        "  --signed FILE     likewise\n"
        "  --debug           likewise\n"
        "  --trace           likewise\n"
        "  --runtime FILE    likewise\n"
        "  --dir PATH        its path is measured with --root or a dynamic program\n"
        "  --net             accepted and not measured, as are --report and --nonce\n"
        "  --sysroot DIR     find a dynamic program's libraries under DIR (default: the\n"
        "                    guest's of 'dorami boot'; on riscv64, this machine's)\n"
        "  --image IMAGE     measure the monitor in this image\n"
        "  --json            print JSON\n"
        "\n"
        "Examples:\n"
        "  dorami measure --memory 2M ./hello world\n"
        "  dorami measure --image build/dorami.bin\n",
    .run = measure,
};
