/* SPDX-License-Identifier: BSD-2-Clause */
/* The devices that the monitor drives, that the host may not reach, and that the firmware gets. */
#include "lib/machine/machine.h"
#include "lib/machine/tree.h"
#include "lib/riscv.h"

/* The first three index machine_devices. */
enum device_class {
    DEVICE_TIMER,
    DEVICE_APLIC,
    DEVICE_IMSIC,
    DEVICE_SHARED,
    DEVICE_UART,
};

enum timer_layout {
    NO_TIMER,
    CLINT,
    ACLINT_DOORBELLS,
    ACLINT_TIMER,
};

#define CLINT_DEADLINES 0x4000
#define CLINT_CLOCK     0xBFF8

/* None of them can write memory or set a reset vector; loader/aia.c sees to that for the APLIC. */
static const struct known_device {
    char compatible[20];
    uint8_t class;
    uint8_t layout;
} known_devices[] = {
    {"riscv,clint0", DEVICE_TIMER, CLINT},
    {"sifive,clint0", DEVICE_TIMER, CLINT},
    {"riscv,aclint-mswi", DEVICE_TIMER, ACLINT_DOORBELLS},
    {"riscv,aclint-mtimer", DEVICE_TIMER, ACLINT_TIMER},
    {"riscv,aplic", DEVICE_APLIC, NO_TIMER},
    {"riscv,imsics", DEVICE_IMSIC, NO_TIMER},
    {"riscv,plic0", DEVICE_SHARED, NO_TIMER},
    {"sifive,plic-1.0.0", DEVICE_SHARED, NO_TIMER},
    /* The reset lines of QEMU's virt and of SiFive's boards. */
    {"sifive,test0", DEVICE_SHARED, NO_TIMER},
    {"sifive,gpio0", DEVICE_SHARED, NO_TIMER},
    {"ns16550", DEVICE_UART, NO_TIMER},
    {"ns16550a", DEVICE_UART, NO_TIMER},
    {"sifive,uart0", DEVICE_UART, NO_TIMER},
};

static const struct known_device *identify(const void *tree, int node)
{
    int size;
    const char *names = fdt_getprop(tree, node, "compatible", &size);

    for (size_t i = 0; names && i < sizeof(known_devices) / sizeof(*known_devices); i++)
        if (fdt_stringlist_contains(names, size, known_devices[i].compatible))
            return tree_is_enabled(tree, node) ? &known_devices[i] : NULL;
    return NULL;
}

/* A hart's registers lie in the order in which the device lists its interrupts. */
static void assign(struct machine *machine, const void *tree, int node, uint32_t interrupt,
                   uint64_t address, uint64_t clock)
{
    int size;
    const fdt32_t *cells = fdt_getprop(tree, node, "interrupts-extended", &size);

    for (int at = 0; cells && at + 2 <= size / 4; at += 2) {
        if (fdt32_ld(&cells[at + 1]) != interrupt)
            continue;
        for (unsigned i = 0; i < machine->hart_count; i++) {
            struct machine_hart *hart = &machine->harts[i];

            if (hart->controller != fdt32_ld(&cells[at]))
                continue;
            *(interrupt == IRQ_M_TIMER ? &hart->deadline : &hart->doorbell) = address;
            hart->clock = interrupt == IRQ_M_TIMER ? clock : hart->clock;
        }
        address += interrupt == IRQ_M_TIMER ? sizeof(uint64_t) : sizeof(uint32_t);
    }
}

static void read_timer(struct machine *machine, const void *tree, int node,
                       enum timer_layout layout)
{
    struct range first;
    struct range second;

    if (layout == NO_TIMER || !tree_reg(&first, tree, node, 0))
        return;
    if (layout != ACLINT_TIMER)
        assign(machine, tree, node, IRQ_M_SOFTWARE, first.base, 0);
    if (layout == CLINT)
        assign(machine, tree, node, IRQ_M_TIMER, first.base + CLINT_DEADLINES,
               first.base + CLINT_CLOCK);
    if (layout == ACLINT_TIMER && tree_reg(&second, tree, node, 1))
        assign(machine, tree, node, IRQ_M_TIMER, second.base, first.base);
}

static void read_device(struct machine *machine, const void *tree, int node,
                        const struct known_device *device)
{
    bool hidden = device->class == DEVICE_TIMER ||
                  (device->class < DEVICE_SHARED && tree_targets_machine_mode(tree, node));
    struct range range;

    if ((device->class == DEVICE_IMSIC && !hidden) ||
        (device->class == DEVICE_UART && node != machine_console(tree)))
        return;
    for (int i = 0; tree_reg(&range, tree, node, i); i++) {
        range = tree_pages(range);
        machine_add_range(machine->default_grants, IMAGE_GRANTS_MAX, range, "firmware devices");
        /* AIA reserves a power of two for interrupt files, and that takes one PMP entry less. */
        while (device->class == DEVICE_IMSIC && (range.size & (range.size - 1)))
            range.size += range.size & -range.size;
        if (hidden)
            machine->machine_devices[device->class] =
                range_hull(range, machine->machine_devices[device->class]);
    }
    read_timer(machine, tree, node, device->layout);
}

void machine_read_devices(struct machine *machine, const void *tree)
{
    tree_for_each_node (node, tree) {
        const struct known_device *device = identify(tree, node);

        if (device)
            read_device(machine, tree, node, device);
    }
}
