/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/preview.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include "cli/cli.h"
#include "cli/image/settings.h"

#define MEBIBYTE (1UL << 20)

/* For a tree to which the boot loader adds the RAM. */
#define USUAL_WINDOW 0x80000000

#define UNPROTECTED_ENTRIES_MIN 8

static jmp_buf refused;
static char refusal[320];

void machine_refuse(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(refusal, sizeof(refusal), format, arguments);
    va_end(arguments);
    /* A node's name is part of some. */
    for (char *at = refusal; *at; at++)
        if (*at < ' ' || *at > '~')
            *at = '?';
    longjmp(refused, 1);
}

static const struct settings *settings_or_defaults(const struct image_header *header)
{
    struct settings *settings = settings_find(header);

    if (!settings) {
        settings = cli_allocate(sizeof(*settings));
        settings_add_file(settings, cli_data_path("devices.txt"));
    }
    return settings;
}

static void make_views(struct preview *preview, const struct image_header *header)
{
    machine_host_view(&preview->host, &preview->basis, preview->example_pool);
    for (unsigned i = 0; i < header->config.compartment_count; i++)
        machine_compartment_view(&preview->compartments[i], &preview->machine, &preview->basis,
                                 header, i);
    view_keep_beside(&preview->host, &preview->compartments[FIRMWARE_COMPARTMENT]);
}

static void work_out(struct preview *preview, const struct image_header *header)
{
    struct machine *machine = &preview->machine;
    struct view_basis *basis = &preview->basis;

    machine_read(machine, preview->guard_dma);
    for (size_t i = 0; i < RAM_RANGES_MAX; i++) {
        if (machine->ram[i].size != 0 &&
            (!preview->has_ram || machine->ram[i].base < basis->window))
            basis->window = machine->ram[i].base;
        preview->has_ram |= machine->ram[i].size != 0;
    }
    preview->example_pool = (struct range){basis->window + 128 * MEBIBYTE, 96 * MEBIBYTE};
    memcpy(basis->hidden, machine->hidden, sizeof(machine->hidden));
    if (preview->guard_dma)
        basis->hidden[HIDDEN_DMA_TABLES] =
            (struct range){range_end(preview->example_pool), 2 * MEBIBYTE};
    make_views(preview, header);
}

static bool fits_in(const struct preview *whole, const struct image_header *header, unsigned count)
{
    static struct preview trial;

    trial = *whole;
    trial.basis.entry_count = count;
    if (setjmp(refused) != 0)
        return false;
    make_views(&trial, header);
    return true;
}

static unsigned count_least_entries(const struct preview *preview,
                                    const struct image_header *header)
{
    unsigned count = preview->basis.unprotected ? UNPROTECTED_ENTRIES_MIN : VIEW_ENTRIES_MIN;

    while (count < VIEW_ENTRIES && !fits_in(preview, header, count))
        count++;
    return count;
}

static void read_devices_alone(struct machine *machine)
{
    *machine = (struct machine){.tree = machine->tree, .settings = machine->settings};
    if (setjmp(refused) == 0)
        machine_read_devices(machine);
}

bool preview_make(struct preview *preview, const struct image_header *header, const char *tree_path)
{
    const char *path = tree_path ? tree_path : cli_data_path("virt.dtb");
    struct blob tree = cli_read_file(path, WINDOW_SIZE);

    if (tree.size < sizeof(struct fdt_header) || fdt_check_full(tree.bytes, tree.size) != 0)
        cli_refuse("%s is not a whole, compiled device tree; dtc makes one", path);
    *preview = (struct preview){
        .machine_name = tree_path ? tree_path : "QEMU's virt; --dtb names another machine",
        .guard_dma = header->config.flags & IMAGE_GUARD_DMA,
        .machine = {.tree = tree.bytes, .settings = settings_or_defaults(header)},
        .basis = {.window = USUAL_WINDOW,
                  .entry_count = VIEW_ENTRIES,
                  .address_max = PHYSICAL_LIMIT >> 2,
                  .unprotected = header->config.flags & IMAGE_UNPROTECTED}};
    if (setjmp(refused) == 0) {
        work_out(preview, header);
        preview->least_entries = count_least_entries(preview, header);
        return true;
    }
    preview->problem = cli_format("%s (on %s)", refusal, preview->machine_name);
    read_devices_alone(&preview->machine);
    return false;
}
