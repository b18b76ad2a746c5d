/* SPDX-License-Identifier: BSD-2-Clause */
/* A device tree that libfdt accepts is refused, or gives a machine within the monitor's limits. */
#include <libfdt.h>
#include <setjmp.h>
#include <stdlib.h>

#include "lib/machine/machine.h"
#include "tests/fuzz/fuzz.h"

static const struct settings settings = {.devices = {{"ns16550a", .role = ROLE_UART},
                                                     {"riscv,clint0", .role = ROLE_CLINT},
                                                     {"riscv,aclint-mswi", .role = ROLE_MSWI},
                                                     {"riscv,aclint-mtimer", .role = ROLE_MTIMER},
                                                     {"riscv,aplic", .role = ROLE_APLIC},
                                                     {"riscv,imsics", .role = ROLE_IMSIC},
                                                     {"riscv,plic0", .role = ROLE_SHARED},
                                                     {"syscon-reboot", .role = ROLE_RESET},
                                                     {"riscv,iommu", .role = ROLE_IOMMU},
                                                     {"cfi-flash", .role = ROLE_PASSIVE}}};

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
    static struct host_view host;

    if (size < sizeof(struct fdt_header) || fdt_check_full(data, size) != 0 || setjmp(refused))
        return 0;
    machine = (struct machine){.tree = data, .settings = &settings};
    machine_read(&machine, size % 2);
    if (machine.hart_count > HARTS_MAX || machine.hart_count > machine.core_count)
        abort();

    basis = (struct view_basis){
        .window = machine.ram[0].base, .entry_count = VIEW_ENTRIES, .address_max = UINT32_MAX};
    memcpy(basis.hidden, machine.hidden, sizeof(basis.hidden));
    machine_host_view(&host, &basis, (struct range){0});
    machine_compartment_view(&view, &machine, &basis, &header, FIRMWARE_COMPARTMENT);
    return 0;
}
