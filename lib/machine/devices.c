/* SPDX-License-Identifier: BSD-2-Clause */
/* The devices that the monitor drives, that the host may not reach, and that the firmware gets. */
#include "lib/machine/machine.h"
#include "lib/riscv.h"

#define CLINT_DEADLINES 0x4000
#define CLINT_CLOCK     0xBFF8

const struct known_device *machine_identify(const struct machine *machine, int node)
{
    static const struct known_device unknown;
    const struct known_device *rows = machine->settings->devices;
    int size;
    int length;
    const char *names = fdt_getprop(machine->tree, node, "compatible", &size);
    const char *own_name = fdt_get_name(machine->tree, node, &length);

    for (size_t i = 0; own_name && i < KNOWN_DEVICES_MAX && rows[i].role != ROLE_UNKNOWN; i++)
        if ((names && fdt_stringlist_contains(names, size, rows[i].name)) ||
            (*own_name == *rows[i].name &&
             fdt_stringlist_contains(own_name, length + 1, rows[i].name)))
            return &rows[i];
    return &unknown;
}

int machine_console(const struct machine *machine)
{
    const void *tree = machine->tree;
    int size;
    const char *path = fdt_getprop(tree, fdt_path_offset(tree, "/chosen"), "stdout-path", &size);

    if (path) {
        const char *options = memchr(path, ':', size);

        return fdt_path_offset_namelen(tree, path,
                                       options ? options - path : (int)strnlen(path, size));
    }
    tree_for_each_node (node, tree)
        if (machine_identify(machine, node)->role == ROLE_UART && tree_is_enabled(tree, node))
            return node;
    return -1;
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

static void read_timer(struct machine *machine, const void *tree, int node, enum device_role role)
{
    uint64_t first = tree_first_reg(tree, node).base;
    struct range second;

    if (role == ROLE_CLINT || role == ROLE_MSWI)
        assign(machine, tree, node, IRQ_M_SOFTWARE, first, 0);
    if (role == ROLE_CLINT)
        assign(machine, tree, node, IRQ_M_TIMER, first + CLINT_DEADLINES, first + CLINT_CLOCK);
    if (role == ROLE_MTIMER && tree_reg(&second, tree, node, 1))
        assign(machine, tree, node, IRQ_M_TIMER, second.base, first);
}

/* None of these can write memory (assumption 17); loader/aia.c sees to that for the APLIC. */
static void grant(struct machine *machine, struct range range)
{
    machine_add_range(machine->default_grants, IMAGE_GRANTS_MAX, tree_pages(range),
                      "firmware devices");
}

static void grant_node(struct machine *machine, int node)
{
    struct range range;

    if (tree_is_enabled(machine->tree, node))
        for (int i = 0; tree_try_reg(&range, machine->tree, node, i) == TREE_FOUND; i++)
            grant(machine, range);
}

/* A disabled one too: the host need not believe its tree. */
static void hide_node(struct machine *machine, int node, unsigned kind)
{
    struct range range = tree_first_reg(machine->tree, node);

    for (int i = 0; tree_reg(&range, machine->tree, node, i); i++) {
        if (range.size == 0)
            continue;
        range = tree_pages(range);
        /* AIA reserves a power of two for interrupt files, and that takes one PMP entry less. */
        while (kind == HIDDEN_IMSIC && (range.size & (range.size - 1)))
            range.size += range.size & -range.size;
        machine->hidden[kind] = range_hull(range, machine->hidden[kind]);
    }
    grant_node(machine, node);
}

static void read_device(struct machine *machine, const void *tree, int node,
                        const struct known_device *device)
{
    uint64_t address;

    switch (device->role) {
    case ROLE_CLINT ... ROLE_TIMER:
        hide_node(machine, node, HIDDEN_TIMER);
        if (tree_is_enabled(tree, node))
            read_timer(machine, tree, node, device->role);
        break;
    case ROLE_APLIC:
    case ROLE_IMSIC:
        if (tree_targets_machine_mode(tree, node))
            hide_node(machine, node, device->role == ROLE_APLIC ? HIDDEN_APLIC : HIDDEN_IMSIC);
        else if (device->role == ROLE_APLIC)
            grant_node(machine, node);
        break;
    case ROLE_SHARED:
        grant_node(machine, node);
        break;
    case ROLE_RESET:
        if (tree_is_enabled(tree, node) && tree_syscon_register(&address, tree, node))
            grant(machine, (struct range){address, 1});
        break;
    case ROLE_REFUSED:
        machine_refuse("the device tree has %s (%s), which DORAMI would not enforce; remove it",
                       fdt_get_name(tree, node, NULL), device->name);
    default:
        if (device->role >= ROLE_WHOLE_FENCES && device->role > machine->tlb_erratum)
            machine->tlb_erratum = device->role;
    }
}

void machine_read_devices(struct machine *machine)
{
    int console = machine_console(machine);
    bool has_aplic = false;

    tree_for_each_node (node, machine->tree) {
        const struct known_device *device = machine_identify(machine, node);

        read_device(machine, machine->tree, node, device);
        has_aplic |= device->role == ROLE_APLIC;
        if (node == console && device->role == ROLE_UART)
            grant_node(machine, node);
    }
    if (has_aplic && machine->hidden[HIDDEN_APLIC].size == 0)
        machine_refuse("the device tree has an APLIC, but not its machine-level root to lock");
}
