/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/machine.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define KERNEL_COMMAND_LINE_MAX 1023

static void add_option(struct list *list, const char *option, const char *value)
{
    if (!value)
        return;
    list_add(list, option);
    list_add(list, value);
}

/* Memory is not reserved on the host, which may have less than the guest. */
static void add_harts_and_memory(struct list *list, const struct request *request)
{
    unsigned harts = request->harts / request->sockets;

    add_option(list, "-cpu", request->cpu);
    add_option(list, "-smp", cli_format("%u,sockets=%u", request->harts, request->sockets));
    add_option(list, "-m", cli_format("%" PRIu64 "M", request->memory / MIB));
    for (unsigned i = 0; i < request->sockets; i++) {
        add_option(list, "-object",
                   cli_format("memory-backend-ram,id=ram%u,reserve=off,size=%" PRIu64, i,
                              request->memory / request->sockets));
        if (request->sockets > 1)
            add_option(
                list, "-numa",
                cli_format("node,memdev=ram%u,cpus=%u-%u", i, i * harts, (i + 1) * harts - 1));
    }
    if (request->sockets == 1)
        add_option(list, "-machine", "memory-backend=ram0");
}

/* Linux's SBI PMU driver stops the counters that perf does not use. Its older driver does not. */
static const char *counter_options(const struct request *request)
{
    if (!request->icount)
        return "";
    if (request->kernel || strstr(request->append, "perf_user_access"))
        return " sysctl.kernel.perf_user_access=2";
    return " initcall_blacklist=pmu_sbi_devinit";
}

static char *kernel_command_line(const struct request *request)
{
    char *line = cli_format(
        "%s earlycon hostname=dorami%s%s%s%s%s", request->board->kernel_options,
        request->show_console ? "" : " quiet", request->forwards.count ? " DORAMI_NETWORK=1" : "",
        request->keystone ? " DORAMI_KEYSTONE=1" : "", counter_options(request), request->append);

    if (strlen(line) > KERNEL_COMMAND_LINE_MAX)
        cli_refuse("--append: Linux would cut the line off; shorten it by %zu characters",
                   strlen(line) - KERNEL_COMMAND_LINE_MAX);
    return line;
}

static void add_channel(struct list *list, const struct board *board, int socket,
                        const char *virtio)
{
    add_option(list, "-chardev", cli_format("socket,id=channel,fd=%d", socket));
    if (board->has_pci) {
        add_option(list, "-device",
                   cli_format("virtio-serial-pci,max_ports=2,ioeventfd=off%s", virtio));
        add_option(list, "-device", "virtserialport,chardev=channel,nr=1");
    } else {
        add_option(list, "-serial", "chardev:channel");
    }
}

/* A restricted guest reaches nothing; only the forwarded ports reach it. */
static void add_network(struct list *list, const struct list *forwards, const char *virtio)
{
    char *network = cli_format("user,id=network,restrict=on,ipv6=off");

    for (size_t i = 0; i < forwards->count; i++) {
        const char *text = forwards->items[i];
        const char *colon = strchr(text, ':');
        char *first = cli_format("%.*s", (int)strcspn(text, ":"), text);
        uint64_t host = cli_parse_number("--forward", first, 1, UINT16_MAX);
        uint64_t guest = colon ? cli_parse_number("--forward", colon + 1, 1, UINT16_MAX) : host;
        char *longer =
            cli_format("%s,hostfwd=tcp:127.0.0.1:%" PRIu64 "-:%" PRIu64, network, host, guest);

        free(first);
        free(network);
        network = longer;
    }
    add_option(list, "-netdev", network);
    add_option(list, "-device", cli_format("virtio-net-pci,netdev=network,romfile=%s", virtio));
}

struct list machine_arguments(const struct request *request, const struct boot_files *files,
                              int channel_socket, int gdb_socket)
{
    bool guards_dma = files->header && (files->header->config.flags & IMAGE_GUARD_DMA);
    /* Without these, QEMU lets a virtio device pass the IOMMU by. */
    const char *virtio = guards_dma || strstr(request->machine, "iommu-sys=on")
                             ? ",iommu_platform=on,disable-legacy=on"
                             : "";
    struct list list = {0};

    list_add(&list, cli_data_path(request->qemu == QEMU_NEWEST ? "deps/qemu-11/qemu-system-riscv64"
                                                               : "deps/qemu-system-riscv64"));
    list_add(&list, "-nodefaults");
    list_add(&list, "-no-user-config");
    add_option(&list, "-display", "none");
    add_option(&list, "-machine", request->machine);
    if (guards_dma && request->board->has_pci && !strstr(request->machine, "iommu-sys="))
        add_option(&list, "-machine", "iommu-sys=on");
    add_harts_and_memory(&list, request);
    add_option(&list, "-icount", request->icount ? "shift=0" : NULL);
    add_option(&list, "-bios", files->image);
    add_option(&list, "-kernel", files->kernel);
    add_option(&list, "-dtb", files->tree);
    add_option(&list, "-initrd", files->initramfs);
    add_option(&list, "-append", kernel_command_line(request));
    add_option(&list, "-serial", "stdio");
    if (channel_socket >= 0)
        add_channel(&list, request->board, channel_socket, virtio);
    if (request->forwards.count)
        add_network(&list, &request->forwards, virtio);
    add_option(&list, "-device", files->handover);
    for (size_t i = 0; i < request->devices.count; i++)
        add_option(&list, "-device", request->devices.items[i]);
    if (gdb_socket >= 0) {
        add_option(&list, "-chardev",
                   cli_format("socket,id=gdb,fd=%d,server=on,wait=off,nodelay=on", gdb_socket));
        add_option(&list, "-gdb", "chardev:gdb");
        list_add(&list, "-S");
    }
    return list;
}
