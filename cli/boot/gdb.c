/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/gdb.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#define MONITOR_LINK_ADDRESS 0x80000000

/* The path is quoted twice: for gdb, and for the shell into which the line is pasted. */
static void print_symbol_file(const char *path, uint64_t offset)
{
    char *absolute = realpath(path, NULL);

    fputs(" -ex 'add-symbol-file \"", stderr);
    for (const char *next = absolute ? absolute : path; *next; next++) {
        if (*next == '\'')
            fputs("'\\''", stderr);
        else
            fprintf(stderr, "%s%c", *next == '"' || *next == '\\' ? "\\" : "", *next);
    }
    fprintf(stderr, "\" -o 0x%lx'", offset);
    free(absolute);
}

static void print_built_symbols(const char *name, uint64_t offset)
{
    char *path = cli_data_path(name);

    print_symbol_file(path, offset);
    free(path);
}

static void print_command(const struct boot_files *files, uint64_t window, unsigned port)
{
    cli_warn("the machine waits for a debugger; in another terminal, run:");
    fputs("gdb-multiarch -ex 'set confirm off' -ex 'set architecture riscv:rv64'", stderr);
    if (files->header) {
        print_built_symbols("monitor.elf", window - MONITOR_LINK_ADDRESS);
        print_built_symbols("runtime.elf", 0);
        for (unsigned i = 0; i < files->header->config.compartment_count; i++)
            print_built_symbols(i == FIRMWARE_COMPARTMENT ? "shim.elf" : "module-shim.elf",
                                window + files->header->places[i].start);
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
    print_command(files, request->board->window, ntohs(address.sin_port));
    return listener;
}
