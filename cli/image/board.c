/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/board.h"

#include <inttypes.h>

#include "cli/image/outline.h"
#include "lib/riscv.h"

typedef bool node_test(const struct machine *machine, int node);

/* A string of the tree, less what a terminal would act on. It lasts until the next call. */
static const char *printable(const char *text, int size)
{
    static char copy[80];
    int length = 0;

    for (; text && length < size && length < (int)sizeof(copy) - 1 && text[length]; length++)
        copy[length] = (char)(text[length] < ' ' || text[length] > '~' ? '?' : text[length]);
    copy[length] = '\0';
    return copy;
}

static const char *compatible_of(const void *tree, int node)
{
    int size;
    const char *names = fdt_getprop(tree, node, "compatible", &size);

    return printable(names, size);
}

static enum device_role enabled_role(const struct machine *machine, int node)
{
    return tree_is_enabled(machine->tree, node) ? machine_identify(machine, node)->role
                                                : ROLE_UNKNOWN;
}

static bool is_timer(const struct machine *machine, int node)
{
    return enabled_role(machine, node) >= ROLE_CLINT && enabled_role(machine, node) <= ROLE_TIMER;
}

static bool is_iommu(const struct machine *machine, int node)
{
    return machine_identify(machine, node)->role == ROLE_IOMMU;
}

static bool is_reset(const struct machine *machine, int node)
{
    return enabled_role(machine, node) == ROLE_RESET ||
           tree_lists(machine->tree, node, "compatible", "gpio-restart") ||
           tree_lists(machine->tree, node, "compatible", "gpio-poweroff");
}

static bool is_unknown_controller(const struct machine *machine, int node)
{
    return machine_identify(machine, node)->role == ROLE_UNKNOWN &&
           tree_is_enabled(machine->tree, node) &&
           (tree_raises(machine->tree, node, IRQ_M_EXTERNAL) ||
            tree_raises(machine->tree, node, IRQ_M_TIMER) ||
            tree_raises(machine->tree, node, IRQ_M_SOFTWARE)) &&
           tree_lists(machine->tree, tree_follow(machine->tree, node, "interrupts-extended"),
                      "compatible", "riscv,cpu-intc");
}

static bool is_closed_master(const struct machine *machine, int node)
{
    struct range range;
    enum tree_place place = tree_try_reg(&range, machine->tree, node, 0);

    return place != TREE_ABSENT && machine_is_loose_master(machine, node) &&
           fdt_parent_offset(machine->tree, node) !=
               fdt_subnode_offset(machine->tree, 0, "reserved-memory");
}

static bool has(const struct machine *machine, node_test *test)
{
    tree_for_each_node (node, machine->tree)
        if (test(machine, node))
            return true;
    return false;
}

static void show_node(const void *tree, const char *name, int node)
{
    int size;
    const char *node_name = fdt_get_name(tree, node, &size);

    outline_open(name, OUTLINE_ROW);
    outline_text("node", "%s", printable(node_name, size));
    outline_text("compatible", "%s", compatible_of(tree, node));
    outline_close();
}

static void show_nodes(const struct machine *machine, const char *name, node_test *test)
{
    outline_open(name, OUTLINE_LIST);
    tree_for_each_node (node, machine->tree)
        if (test(machine, node))
            show_node(machine->tree, NULL, node);
    outline_close();
}

void board_show(const struct preview *preview)
{
    const struct machine *machine = &preview->machine;
    int console = machine_console(machine);

    outline_open("board", OUTLINE_RECORD);
    if (console >= 0)
        show_node(machine->tree, "console", console);
    show_nodes(machine, "timers", is_timer);
    outline_ranges("default_grants", machine->default_grants, IMAGE_GRANTS_MAX);
    if (preview->least_entries != 0)
        outline_number("least_pmp_entries", preview->least_entries);
    if (preview->guard_dma) {
        show_nodes(machine, "iommus", is_iommu);
        show_nodes(machine, "closed_for_possible_dma", is_closed_master);
    }
    outline_close();
}

static void warn_of_console(const struct machine *machine)
{
    int console = machine_console(machine);
    const struct known_device *device = machine_identify(machine, console);

    if (console < 0)
        cli_warn("warning: the tree names no console, so a halt will be silent");
    else if (device->role != ROLE_UART)
        cli_warn("warning: the console, %s, is unknown: the firmware is not granted it, and a halt "
                 "will be silent; describe it with 'pack --devices'",
                 compatible_of(machine->tree, console));
    else if (device->uart.width == 0)
        cli_warn("warning: the monitor cannot print on the console, %s, so a halt will be silent; "
                 "give its registers with 'pack --devices'",
                 compatible_of(machine->tree, console));
}

/* One PMP rule spans all timers, and one each the machine-level APLICs and IMSICs. */
static void warn_if_hidden_by_the_way(const struct machine *machine, int node)
{
    enum device_role role = machine_identify(machine, node)->role;
    struct range range;
    int size;

    if ((role >= ROLE_CLINT && role <= ROLE_IMSIC) || !tree_is_enabled(machine->tree, node))
        return;
    for (int i = 0; tree_try_reg(&range, machine->tree, node, i) == TREE_FOUND; i++) {
        for (size_t kind = 0; kind < HIDDEN_DMA_TABLES; kind++) {
            struct range hidden = machine->hidden[kind];

            if (!range_overlaps(range, hidden))
                continue;

            const char *name = fdt_get_name(machine->tree, node, &size);

            cli_warn("warning: %s lies among machine mode's devices, in 0x%" PRIx64 "-0x%" PRIx64
                     ", and one rule closes all of that to the host",
                     printable(name, size), hidden.base, range_end(hidden));
            return;
        }
    }
}

void board_warn(const struct preview *preview)
{
    const struct machine *machine = &preview->machine;
    const void *tree = machine->tree;

    warn_of_console(machine);
    if (!has(machine, is_timer))
        cli_warn("warning: the tree has no machine timer that DORAMI knows; Linux's trees often "
                 "leave it out, so give the one that the firmware gets");
    tree_for_each_node (node, tree)
        if (is_unknown_controller(machine, node))
            cli_warn("warning: %s interrupts machine mode but is unknown, so the host reaches it "
                     "and the firmware does not; describe it with 'pack --devices'",
                     compatible_of(tree, node));
    tree_for_each_node (node, tree)
        warn_if_hidden_by_the_way(machine, node);
    if (!has(machine, is_reset))
        cli_warn("warning: the tree has no reset line that DORAMI knows; a firmware that resets "
                 "through another device needs it granted");
    if (!preview->problem && !preview->has_ram)
        cli_warn("warning: the tree describes no RAM, which the stage before must add; the "
                 "addresses here assume it at 0x%" PRIx64,
                 preview->basis.window);
    if (fdt_getprop(tree, fdt_path_offset(tree, "/chosen"), "rng-seed", NULL))
        cli_warn("warning: the tree has an rng-seed; unless the stage before replaces it at each "
                 "boot, enclaves' random numbers can repeat");
}
