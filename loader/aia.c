/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The Advanced Interrupt Architecture. An APLIC writes its messages to addresses that its driver
 * chooses, which would let the firmware write anywhere. So the loader chooses them, and locks them.
 */
#include "loader/loader.h"
#include "loader/probe.h"

enum {
    APLIC_MACHINE_ADDRESS = 0x1BC0,
    APLIC_SUPERVISOR_ADDRESS = 0x1BC8,
    FILE_DELIVERY = 0x70,
    FILE_THRESHOLD = 0x72,
    FILE_ENABLED = 0xC0,
    /* The identity that firmware gives its own IPIs. */
    FIRMWARE_IPI = 1,
};

#define APLIC_ADDRESS_LOCK BIT(63)
#define APLIC_PAGE_NUMBER  (BIT(44) - 1)
#define APLIC_GUEST_BITS   (7UL << 52)
#define GROUP_SHIFT_MIN    24

static uint64_t default_hart_bits(const void *tree, int node)
{
    int size = 0;
    uint64_t bits = 0;

    fdt_getprop(tree, node, "interrupts-extended", &size);
    while (8 << bits < size)
        bits++;
    return bits;
}

/* The value of an APLIC's pair of address registers for the IMSICs of one level. */
static uint64_t message_address(const struct machine *machine, bool machine_level,
                                uint64_t harmless)
{
    const void *tree = machine->tree;

    tree_for_each_node (node, tree) {
        if (machine_identify(machine, node)->role != ROLE_IMSIC ||
            tree_targets_machine_mode(tree, node) != machine_level)
            continue;

        uint64_t harts =
            tree_number(tree, node, "riscv,hart-index-bits", default_hart_bits(tree, node));
        uint64_t groups = tree_number(tree, node, "riscv,group-index-bits", 0);
        uint64_t guests = tree_number(tree, node, "riscv,guest-index-bits", 0);
        uint64_t shift = tree_number(tree, node, "riscv,group-index-shift", GROUP_SHIFT_MIN);

        return tree_first_reg(tree, node).base / PAGE_SIZE | harts << 44 | groups << 48 |
               guests << 52 | (shift - GROUP_SHIFT_MIN) << 56;
    }
    return harmless / PAGE_SIZE;
}

static void write_pair(uint64_t address, uint64_t value)
{
    ((volatile uint32_t *)address)[0] = value;
    ((volatile uint32_t *)address)[1] = value >> 32;
}

/* An earlier stage may have locked other values. If they read as zero, assumption 15 holds. */
static uint64_t check_pair(uint64_t address, uint64_t wanted, uint64_t fields)
{
    const volatile uint32_t *pair = (uint32_t *)address;
    uint64_t found = pair[0] | (uint64_t)pair[1] << 32;

    if ((found & fields) != 0 && ((found ^ wanted) & fields) != 0)
        log_halt("the APLIC's message address at 0x%lx is fixed to 0x%lx, and should be 0x%lx",
                 address, found & fields, wanted & fields);
    return found;
}

static void lock_messages(const struct machine *machine, int node)
{
    uint64_t base = tree_first_reg(machine->tree, node).base;
    uint64_t supervisor_files = message_address(machine, false, base);
    uint64_t machine_files = message_address(machine, true, base);

    write_pair(base + APLIC_SUPERVISOR_ADDRESS, supervisor_files);
    write_pair(base + APLIC_MACHINE_ADDRESS, machine_files | APLIC_ADDRESS_LOCK);
    check_pair(base + APLIC_SUPERVISOR_ADDRESS, supervisor_files,
               APLIC_PAGE_NUMBER | APLIC_GUEST_BITS);

    uint64_t found = check_pair(base + APLIC_MACHINE_ADDRESS, machine_files, ~APLIC_ADDRESS_LOCK);

    /* One that cannot send messages lacks these registers, and they read as zero. */
    if (!(found & APLIC_ADDRESS_LOCK) &&
        (found != 0 || fdt_getprop(machine->tree, node, "msi-parent", NULL)))
        log_halt("the APLIC at 0x%lx does not lock its message addresses", base);
}

void aia_lock_messages(const struct machine *machine)
{
    if (machine->hidden[HIDDEN_APLIC].size == 0)
        return;
    tree_for_each_node (node, machine->tree)
        if (machine_identify(machine, node)->role == ROLE_APLIC &&
            tree_targets_machine_mode(machine->tree, node))
            lock_messages(machine, node);
}

/* The firmware may not use miselect, which reaches more than the interrupt file. */
void aia_open_interrupt_file(void)
{
    csr_write(miselect, FILE_THRESHOLD);
    if (!probe("csrw mireg, zero"))
        return;
    csr_write(miselect, FILE_ENABLED);
    csr_write(mireg, BIT(FIRMWARE_IPI));
    csr_write(miselect, FILE_DELIVERY);
    csr_write(mireg, 1);
}
