/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/preview.h"

#include <libfdt.h>
#include <stdarg.h>
#include <stdio.h>

#include "cli/cli.h"

static const char *machine_name;

void machine_refuse(const char *format, ...)
{
    char text[256];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    cli_refuse("%s (on %s)", text, machine_name);
}

void preview_make(struct preview *preview, const struct image_header *header, const char *tree_path)
{
    const char *path = tree_path ? tree_path : cli_data_path("virt.dtb");
    struct blob tree = cli_read_file(path, WINDOW_SIZE);
    struct machine *machine = &preview->machine;

    machine_name = tree_path ? tree_path : "QEMU's virt; --dtb names another machine";
    if (tree.size < sizeof(struct fdt_header) || fdt_check_full(tree.bytes, tree.size) != 0)
        cli_refuse("%s is not a whole, compiled device tree; dtc makes one", path);
    *preview = (struct preview){
        .basis = {PHYSICAL_LIMIT, VIEW_ENTRIES, header->config.flags & IMAGE_UNPROTECTED}};
    machine_read(machine, tree.bytes);
    for (size_t i = 0; i < RAM_RANGES_MAX; i++)
        if (machine->ram[i].size != 0 && machine->ram[i].base < preview->basis.window)
            preview->basis.window = machine->ram[i].base;
    if (preview->basis.window == PHYSICAL_LIMIT)
        cli_refuse("%s describes no RAM; add a memory node", path);
    memcpy(preview->basis.machine_devices, machine->machine_devices,
           sizeof(machine->machine_devices));
    for (unsigned i = 0; i < header->config.compartment_count; i++)
        machine_compartment_view(&preview->compartments[i], machine, &preview->basis, header, i);
}
