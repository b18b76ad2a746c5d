/* SPDX-License-Identifier: BSD-2-Clause */
/* A device tree that libfdt accepts is refused, or gives a machine within the monitor's limits. */
#include <libfdt.h>
#include <setjmp.h>
#include <stdlib.h>

#include "lib/machine/machine.h"
#include "tests/fuzz/fuzz.h"

static jmp_buf refused;

void machine_refuse(const char *format, ...)
{
    (void)format;
    longjmp(refused, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct image_header header = {.config.compartment_count = 1};
    static struct machine machine;
    static struct view_basis basis;
    static struct view view;

    if (size < sizeof(struct fdt_header) || fdt_check_full(data, size) != 0 || setjmp(refused))
        return 0;
    machine = (struct machine){0};
    machine_console(data);
    machine_read(&machine, data);
    if (machine.hart_count > HARTS_MAX || machine.hart_count > machine.core_count)
        abort();

    basis = (struct view_basis){.window = machine.ram[0].base, .entry_count = VIEW_ENTRIES};
    memcpy(basis.machine_devices, machine.machine_devices, sizeof(basis.machine_devices));
    machine_compartment_view(&view, &machine, &basis, &header, FIRMWARE_COMPARTMENT);
    return 0;
}
