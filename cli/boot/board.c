/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/board.h"

#include <string.h>

#include "cli/cli.h"
#include "lib/layout.h"

static const struct board boards[] = {
    {
        .name = "virt",
        .least_qemu = QEMU_DEFAULT,
        .default_cpu = "rv64,smepmp=on",
        .default_image = "dorami.bin",
        .default_harts = 2,
        .least_harts = 1,
        .most_harts = HARTS_MAX,
        .ram_start = 0x80000000,
        .window = 0x80000000,
        .kernel_options = "console=ttyS0 DORAMI_CHANNEL=/dev/vport0p1",
        .has_pci = true,
        .has_power_switch = true,
        .can_reset = true,
    },
    {
        .name = "sifive_u",
        .least_qemu = QEMU_DEFAULT,
        .default_image = "dorami.bin",
        .default_harts = 5,
        .least_harts = 2,
        .most_harts = 5,
        .ram_start = 0x80000000,
        .window = 0x80000000,
        .kernel_options = "console=ttySIF0 DORAMI_CHANNEL=/dev/ttySIF1 iomem=relaxed",
        .can_reset = true,
    },
    {
        .name = "k230",
        .least_qemu = QEMU_NEWEST,
        .default_image = "k230.bin",
        .default_tree = "k230.dtb",
        .default_harts = 1,
        .least_harts = 1,
        .most_harts = 1,
        .fixed_memory = 0x80000000,
        .window = 0x08000000,
        /* QEMU puts the device tree after that. */
        .kernel_room = 0x01E00000,
        .spare_kernel = 0x0C000000,
        .kernel_options = "console=ttyS0 DORAMI_CHANNEL=/dev/ttyS1",
    },
};

const struct board *board_find(const char *machine)
{
    size_t length = strcspn(machine, ",");

    for (size_t i = 0; i < COUNT_OF(boards); i++)
        if (strlen(boards[i].name) == length && !strncmp(boards[i].name, machine, length))
            return &boards[i];
    cli_refuse("--machine: '%s' is not known; choose virt, sifive_u or k230", machine);
}

unsigned board_least_qemu(const struct board *board, const char *cpu)
{
    static const char *const novelties[] = {"num-pmp-regions", "pmp-granularity", "thead-c908"};

    for (size_t i = 0; cpu && i < COUNT_OF(novelties); i++)
        if (strstr(cpu, novelties[i]))
            return QEMU_NEWEST;
    return board->least_qemu;
}
