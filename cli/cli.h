/* SPDX-License-Identifier: BSD-2-Clause */
/* What the subcommands of `dorami` share. The helpers end the process on unusable input. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <getopt.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum {
    EXIT_FINDING = 1,
    EXIT_UNUSABLE = 2
};

struct command {
    const char *name;
    const char *summary;               /* one line */
    const char *help;                  /* usage, options and examples */
    int (*run)(int argc, char **argv); /* argv[0] is the subcommand's name */
};

extern const struct command boot_command, bundle_command, inspect_command, keygen_command,
    measure_command, pack_command, reseal_command, run_command, scan_command, sign_command,
    verify_command;

/* Prints "dorami SUBCOMMAND: message" on standard error; cli_refuse then exits with status 2. */
void cli_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));
_Noreturn void cli_refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* getopt_long that serves -h and --help itself and refuses unknown or incomplete options. */
int cli_next_option(int argc, char **argv, const char *letters, const struct option *options);

/* Zeroed memory. */
void *cli_allocate(size_t size);
/* Allocated text: as printf would print it, and a size in its largest whole unit ("64 MiB"). */
char *cli_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *cli_format_size(uint64_t size);

/* Values as people paste them. `what` names the option in the refusal. */
uint64_t cli_parse_number(const char *what, const char *text, uint64_t least, uint64_t most);
uint64_t cli_parse_size(const char *what, const char *text);

struct blob {
    uint8_t *bytes;
    size_t size;
};

/* Refuses, by name, a file that is missing, empty, not a regular file or longer than limit. */
int cli_open_file(size_t *size, const char *path, size_t limit);
/* Reads such a file. A zero byte, which is not counted, follows its contents. */
struct blob cli_read_file(const char *path, size_t limit);
/* Names what a wrong file looks like ("gzip-compressed", "a script", ...), or gives NULL. */
const char *cli_describe_foreign(struct blob file);
/* Refuses, before any work is done, a path that cli_write_file would refuse. */
void cli_check_output(const char *path);
/* Replaces path atomically, but never a private key. A private file gets mode 0600 and never
 * replaces anything. */
void cli_write_file(const char *path, const void *bytes, size_t size, bool private_file);
/* Refuses if both name one file. The input may be NULL. */
void cli_refuse_overwriting(const char *output, const char *input);
/* Carries on after short writes. Sets errno on failure. */
bool cli_write_all(int file, const void *bytes, size_t size);
/* The path of a file that the build puts at build/NAME, in a checkout or an installation. Refuses
 * if there is none. */
char *cli_data_path(const char *name);

/* The length of the well-formed UTF-8 sequence at text, or 0, which leaves `point` as it is. */
size_t cli_read_utf8(uint32_t *point, const uint8_t *text);

void cli_print_hex(const uint8_t *bytes, size_t size);
void cli_print_json_string(const char *text);

#endif
