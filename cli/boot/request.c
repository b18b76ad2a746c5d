/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/request.h"

#include <stdlib.h>
#include <string.h>

#include "lib/formats/image.h"

#define MEMORY_MAX (MIB << 18)

static const struct option options[] = {
    {"add", required_argument, NULL, 'a'},
    {"after-reboot", required_argument, NULL, 'r'},
    {"append", required_argument, NULL, 'A'},
    {"console", no_argument, NULL, 'v'},
    {"cpu", required_argument, NULL, 'c'},
    {"device", required_argument, NULL, 'D'},
    {"device-key", required_argument, NULL, 'K'},
    {"dtb", required_argument, NULL, 'd'},
    {"fetch", required_argument, NULL, 'f'},
    {"forward", required_argument, NULL, 'F'},
    {"gdb", optional_argument, NULL, 'g'},
    {"harts", required_argument, NULL, 'n'},
    {"icount", no_argument, NULL, 'I'},
    {"image", required_argument, NULL, 'i'},
    {"kernel", required_argument, NULL, 'k'},
    {"machine", required_argument, NULL, 'M'},
    {"memory", required_argument, NULL, 'm'},
    {"pool", required_argument, NULL, 'p'},
    {"qemu", required_argument, NULL, 'q'},
    {"sockets", required_argument, NULL, 's'},
    {"timeout", required_argument, NULL, 't'},
    {"keystone", no_argument, NULL, 'y'},
    {0},
};

void list_add(struct list *list, const char *item)
{
    list->items = reallocarray(list->items, list->count + 2, sizeof(*list->items));
    if (!list->items)
        cli_refuse("out of memory; free some and try again");
    list->items[list->count++] = item;
    list->items[list->count] = NULL;
}

static uint64_t parse_mebibytes(const char *what, const char *text)
{
    uint64_t size = cli_parse_size(what, text);

    if (size == 0 || size % MIB != 0 || size > MEMORY_MAX)
        cli_refuse("%s: '%s' is not a whole number of MiB from 1M to 256G; write it like 512M",
                   what, text);
    return size;
}

static unsigned parse_qemu(const char *text)
{
    if (strcmp(text, "10") != 0 && strcmp(text, "11") != 0)
        cli_refuse("--qemu: '%s' is not known; give the major version alone, 10 or 11", text);
    return text[1] == '0' ? QEMU_DEFAULT : QEMU_NEWEST;
}

static void take_option(struct request *request, int option)
{
    switch (option) {
    case 'a':
        list_add(&request->added, optarg);
        break;
    case 'A':
        request->append = cli_format("%s %s", request->append, optarg);
        break;
    case 'c':
        request->cpu = optarg;
        break;
    case 'd':
        request->tree = optarg;
        break;
    case 'D':
        list_add(&request->devices, optarg);
        break;
    case 'K':
        request->device_key = optarg;
        break;
    case 'f':
        list_add(&request->fetched, optarg);
        break;
    case 'F':
        list_add(&request->forwards, optarg);
        break;
    case 'g':
        request->gdb = true;
        if (optarg)
            request->gdb_port = (unsigned)cli_parse_number("--gdb", optarg, 0, UINT16_MAX);
        break;
    case 'i':
        request->image = optarg;
        break;
    case 'I':
        request->icount = true;
        break;
    case 'k':
        request->kernel = optarg;
        break;
    case 'm':
        request->memory = parse_mebibytes("--memory", optarg);
        break;
    case 'M':
        request->machine = optarg;
        break;
    case 'n':
        request->harts = (unsigned)cli_parse_number("--harts", optarg, 1, HARTS_MAX);
        break;
    case 'p':
        request->pool = cli_parse_size("--pool", optarg) == 0 ? IMAGE_NO_POOL
                                                              : parse_mebibytes("--pool", optarg);
        break;
    case 'q':
        request->qemu = parse_qemu(optarg);
        break;
    case 'r':
        request->after_reboot = optarg;
        break;
    case 's':
        request->sockets = (unsigned)cli_parse_number("--sockets", optarg, 1, 4);
        break;
    case 't':
        request->timeout = (unsigned)cli_parse_number("--timeout", optarg, 1, INT32_MAX);
        break;
    case 'y':
        request->keystone = true;
        break;
    default:
        request->show_console = true;
    }
}

static void check_machine(const struct request *request)
{
    const struct board *board = request->board;
    uint64_t kernel = request->with_agent ? LINUX_MEMORY_MIN : 4 * MIB;
    uint64_t least = 2 * kernel;

    if (request->qemu < board_least_qemu(board, request->cpu))
        cli_refuse("--qemu: QEMU %u lacks this machine or CPU; leave the option out",
                   request->qemu);
    if (board->fixed_memory && request->memory != board->fixed_memory)
        cli_refuse("--memory: %s has %s; leave the option out", board->name,
                   cli_format_size(board->fixed_memory));
    if (board->default_tree && request->cpu)
        cli_refuse("--cpu: %s has a core of its own; use --machine virt", board->name);
    if (!board->can_reset && request->after_reboot)
        cli_refuse("--after-reboot: %s has no reset device; use --machine virt", board->name);
    if (board->most_harts == 1 && request->harts != 1)
        cli_refuse("--harts: %s has one hart", board->name);
    if (request->harts < board->least_harts || request->harts > board->most_harts)
        cli_refuse("--harts: %s has from %u to %u harts", board->name, board->least_harts,
                   board->most_harts);
    if (!board->has_pci && (request->forwards.count || request->sockets > 1))
        cli_refuse("--forward and --sockets do not work on %s; use --machine virt", board->name);
    if (request->harts % request->sockets || request->memory / MIB % request->sockets)
        cli_refuse("--sockets: the harts and the MiB of memory must both be multiples of %u",
                   request->sockets);
    if (request->memory < least)
        cli_refuse("--memory: %s is too little; give at least %s", cli_format_size(request->memory),
                   cli_format_size(least));
    if (request->pool != IMAGE_NO_POOL && request->pool % (2 * MIB) != 0)
        cli_refuse("--pool: give a multiple of 2 MiB, such as 512M");
    if (request->pool > request->memory - kernel)
        cli_refuse("--pool: %s leaves the kernel less than %s; raise --memory",
                   cli_format_size(request->pool), cli_format_size(kernel));
}

struct request request_parse(int argc, char **argv)
{
    struct request request = {
        .machine = "virt", .sockets = 1, .memory = 2048 * MIB, .append = "", .gdb_port = 1234};

    for (int option; (option = cli_next_option(argc, argv, "+", options)) != -1;)
        take_option(&request, option);
    for (int i = optind; i < argc; i++)
        list_add(&request.command, argv[i]);

    if (optind < argc && strcmp(argv[optind - 1], "--gdb") == 0 &&
        !argv[optind][strspn(argv[optind], "0123456789")])
        cli_refuse("--gdb takes its port after '=', as in --gdb=%s", argv[optind]);

    request.board = board_find(request.machine);
    if (!request.cpu)
        request.cpu = request.board->default_cpu;
    if (!request.qemu)
        request.qemu = board_least_qemu(request.board, request.cpu);
    if (!request.harts)
        request.harts = request.board->default_harts;
    request.with_agent = !request.kernel || request.command.count || request.added.count ||
                         request.fetched.count || request.after_reboot || request.keystone;
    request.show_console |= request.kernel != NULL;
    check_machine(&request);
    return request;
}
