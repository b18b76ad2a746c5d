/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The Advanced Interrupt Architecture. An APLIC writes its messages to addresses that its driver
 * chooses, which would let the firmware write anywhere. So the loader chooses them, and locks them.
 */
#include "lib/machine/tree.h"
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
static uint64_t message_address(const void *tree, bool machine_level)
{
    struct range range;

    tree_for_each_node (node, tree) {
        if (!tree_lists(tree, node, "compatible", "riscv,imsics") ||
            tree_targets_machine_mode(tree, node) != machine_level ||
            !tree_reg(&range, tree, node, 0))
            continue;

        uint64_t harts =
            tree_number(tree, node, "riscv,hart-index-bits", default_hart_bits(tree, node));
        uint64_t groups = tree_number(tree, node, "riscv,group-index-bits", 0);
        uint64_t guests = tree_number(tree, node, "riscv,guest-index-bits", 0);
        uint64_t shift = tree_number(tree, node, "riscv,group-index-shift", GROUP_SHIFT_MIN);

        return range.base / PAGE_SIZE | harts << 44 | groups << 48 | guests << 52 |
               (shift - GROUP_SHIFT_MIN) << 56;
    }
    return 0;
}

static void write_pair(uint64_t address, uint64_t value)
{
    ((volatile uint32_t *)address)[0] = value;
    ((volatile uint32_t *)address)[1] = value >> 32;
}

void aia_lock_messages(const void *tree)
{
    struct range range;

    tree_for_each_node (node, tree) {
        if (!tree_lists(tree, node, "compatible", "riscv,aplic") ||
            !tree_targets_machine_mode(tree, node) || !tree_reg(&range, tree, node, 0))
            continue;
        write_pair(range.base + APLIC_SUPERVISOR_ADDRESS, message_address(tree, false));
        write_pair(range.base + APLIC_MACHINE_ADDRESS,
                   message_address(tree, true) | APLIC_ADDRESS_LOCK);
        /* One that is wired to the harts may be able to send messages too, or may ignore this. */
        if (fdt_getprop(tree, node, "msi-parent", NULL) &&
            !(*(volatile uint32_t *)(range.base + APLIC_MACHINE_ADDRESS + 4) >> 31))
            log_halt("the APLIC at 0x%lx does not lock its message addresses", range.base);
    }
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
