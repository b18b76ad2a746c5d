/* SPDX-License-Identifier: BSD-2-Clause */
/* Chooses the subcommand and serves what all of them share: help, options and messages. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/abbreviation.h"

static const struct command *const commands[] = {
    &boot_command,   &run_command,     &bundle_command, &scan_command,
    &pack_command,   &inspect_command, &keygen_command, &measure_command,
    &verify_command, &sign_command,    &reseal_command,
};

static const struct command *current;

static void print_message(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));

static void print_message(const char *format, va_list arguments)
{
    fprintf(stderr, "dorami%s%s: ", current ? " " : "", current ? current->name : "");
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void cli_warn(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_message(format, arguments);
    va_end(arguments);
}

void cli_refuse(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_message(format, arguments);
    va_end(arguments);
    exit(EXIT_UNUSABLE);
}

void *cli_allocate(size_t size)
{
    void *memory = calloc(size ? size : 1, 1);

    if (!memory)
        cli_refuse("cannot allocate %zu bytes; free some memory and try again", size);
    return memory;
}

char *cli_format(const char *format, ...)
{
    va_list arguments;
    char *text;

    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        cli_refuse("out of memory; free some and try again");
    return text;
}

static bool asks_for_help(const char *argument)
{
    return !strcmp(argument, "--help") || !strcmp(argument, "-h");
}

static _Noreturn void refuse_option(const char *argument, const char *letters,
                                    const struct option *options, const struct option *meant)
{
    const char *name = current->name;

    if (strncmp(argument, "--", 2) != 0) {
        bool known = optopt != ':' && optopt != '+' && strchr(letters, optopt);

        cli_refuse("-%c %s; see 'dorami %s --help'", optopt,
                   known ? "needs a value" : "is not an option", name);
    }

    size_t matches = meant ? 1 : abbreviation_count(argument, options);

    if (!optopt && matches != 1)
        cli_refuse("%s is %s; see 'dorami %s --help'", argument,
                   matches ? "short for several options" : "not an option", name);

    const char *option = meant ? meant->name : argument + 2;

    cli_refuse("--%.*s %s; see 'dorami %s --help'", (int)strcspn(option, "="), option,
               strchr(argument, '=') ? "takes no value" : "needs a value", name);
}

int cli_next_option(int argc, char **argv, const char *letters, const struct option *options)
{
    int next = optind ? optind : 1;

    /* The argument that getopt is about to look at, which optind does not always tell later. */
    while (next < argc - 1 && (argv[next][0] != '-' || !argv[next][1]))
        next++;
    const char *argument = next < argc ? argv[next] : "";
    const struct option *meant = abbreviation_in_release_1(argument, options, current);
    const struct option alone[2] = {meant ? *meant : *options};

    opterr = 0;
    optopt = 0;
    int option = getopt_long(argc, argv, letters, meant ? alone : options, NULL);

    if (option != '?' && option != ':')
        return option;
    if (!asks_for_help(argument))
        refuse_option(argument, letters, options, meant);
    fputs(current->help, stdout);
    exit(EXIT_SUCCESS);
}

static void print_overview(FILE *stream)
{
    fputs("Usage: dorami COMMAND [OPTION]...\n"
          "Confine RISC-V firmware and run programs in enclaves.\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-8s  %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nOptions:\n"
          "  -h, --help  show this help; after a command, show that command's\n"
          "  --version   show the version\n\n"
          "Exit status: 0 success, 1 a finding or a mismatch, 2 unusable input.\n\n"
          "Examples:\n"
          "  dorami pack --firmware fw_dynamic.elf -o dorami.bin\n"
          "  dorami boot --add hello -- dorami run ./hello\n",
          stream);
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (!strcmp(commands[i]->name, name))
            return commands[i];
    cli_refuse("'%s' is not a command; see 'dorami --help'", name);
}

/* A file opened later must not take the place of a closed stream. Using the filler still fails. */
static void fill_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static void check_standard_output(void)
{
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return;
    cli_warn("cannot write to standard output: %s", strerror(errno ? errno : EIO));
    _exit(EXIT_UNUSABLE);
}

int main(int argc, char **argv)
{
    fill_closed_streams();
    atexit(check_standard_output);
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_UNUSABLE;
    }
    if (!strcmp(argv[1], "--version")) {
        puts("dorami " DORAMI_VERSION);
        return EXIT_SUCCESS;
    }
    if (asks_for_help(argv[1]) || !strcmp(argv[1], "help")) {
        if (argc > 2)
            fputs(find_command(argv[2])->help, stdout);
        else
            print_overview(stdout);
        return EXIT_SUCCESS;
    }
    current = find_command(argv[1]);
    return current->run(argc - 1, argv + 1);
}
