/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/gdb.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define MONITOR_LINK_ADDRESS 0x80000000

/* The path is quoted twice: for gdb, and for the shell into which the line is pasted. */
static void print_path(const char *path, bool for_gdb)
{
    char *absolute = realpath(path, NULL);

    for (const char *next = absolute ? absolute : path; *next; next++) {
        if (*next == '\'')
            fputs("'\\''", stderr);
        else
            fprintf(stderr, "%s%c", for_gdb && strchr("\"\\", *next) ? "\\" : "", *next);
    }
    free(absolute);
}

static void print_symbol_file(const char *path, uint64_t offset)
{
    fputs(" -ex 'add-symbol-file \"", stderr);
    print_path(path, true);
    fprintf(stderr, "\" -o 0x%lx'", offset);
}

static void print_built_symbols(const char *name, uint64_t offset)
{
    char *path = cli_data_path(name);

    print_symbol_file(path, offset);
    free(path);
}

static const char *find_added_program(const struct added *added, const char *word)
{
    word += strncmp(word, "/root/", 6) == 0 ? 6 : strncmp(word, "./", 2) == 0 ? 2 : 0;
    for (const struct added_file *file = added->files; file < added->files + added->count; file++) {
        uint8_t start[SELFMAG];

        if (strcmp(file->name, word) != 0)
            continue;

        int program = open(file->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        bool is_elf = read(program, start, sizeof(start)) == sizeof(start) &&
                      memcmp(start, ELFMAG, sizeof(start)) == 0;

        close(program);
        return is_elf ? file->path : NULL;
    }
    return NULL;
}

/* The first added program after `run`: as an argument, or as a word of a shell's script. */
static const char *find_enclave_program(const struct list *command, const struct added *added)
{
    const char *path = NULL;
    bool follows_run = false;

    for (size_t i = 0; i < command->count && !path; i++) {
        char *copy = cli_format("%s", command->items[i]);
        char *rest = copy;

        path = follows_run ? find_added_program(added, copy) : NULL;
        for (const char *word; !path && (word = strsep(&rest, " \t\n;&|()<>\"'"));) {
            path = follows_run ? find_added_program(added, word) : NULL;
            follows_run |= strcmp(word, "run") == 0;
        }
        free(copy);
    }
    return path;
}

static void print_enclave_program(const char *path)
{
    char *script = cli_data_path("enclave_gdb.py");

    fputs(" -x '", stderr);
    print_path(script, false);
    fputs("'", stderr);
    free(script);
    if (!path)
        return;
    fputs(" -ex 'enclave-program \"", stderr);
    print_path(path, true);
    fputs("\"'", stderr);
}

static void print_command(const struct request *request, const struct boot_files *files,
                          unsigned port)
{
    uint64_t window = request->board->window;

    cli_warn("the machine waits for a debugger; in another terminal, run:");
    fputs("gdb-multiarch -ex 'set confirm off' -ex 'set architecture riscv:rv64'", stderr);
    if (files->header) {
        print_built_symbols("monitor.elf", window - MONITOR_LINK_ADDRESS);
        print_built_symbols("runtime.elf", 0);
        for (unsigned i = 0; i < files->header->config.compartment_count; i++)
            print_built_symbols(i == FIRMWARE_COMPARTMENT ? "shim.elf" : "module-shim.elf",
                                window + files->header->places[i].start);
        print_enclave_program(find_enclave_program(&request->command, &files->added));
    }
    if (files->kernel_is_elf)
        print_symbol_file(files->kernel, 0);
    fprintf(stderr, " -ex 'target remote 127.0.0.1:%u'\n", port);
}

int gdb_listen(const struct request *request, const struct boot_files *files)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)request->gdb_port),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof(address);
    int listener = socket(AF_INET, SOCK_STREAM, 0);

    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
        bind(listener, (struct sockaddr *)&address, size) || listen(listener, 1) ||
        getsockname(listener, (struct sockaddr *)&address, &size))
        cli_refuse("cannot listen on 127.0.0.1:%u: %s; choose another port with --gdb=PORT",
                   request->gdb_port, strerror(errno));
    print_command(request, files, ntohs(address.sin_port));
    return listener;
}
