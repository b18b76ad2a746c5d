/* SPDX-License-Identifier: BSD-2-Clause */
/* The loader's messages, on the UART that an earlier boot stage has set up. */
#include "loader/loader.h"
#include "monitor/console.h"
#include "monitor/csr.h"

static struct lock lock;

void log_open(const struct machine *machine)
{
    int node = machine_console(machine);
    const struct uart_layout *layout = &machine_identify(machine, node)->uart;
    struct range range;

    if (layout->width == 0 || tree_try_reg(&range, machine->tree, node, 0) != TREE_FOUND)
        return;

    uint64_t base = range.base + tree_number(machine->tree, node, "reg-offset", 0);
    unsigned shift = tree_number(machine->tree, node, "reg-shift", 0) % 8;

    /* Some send nothing after a reset, and their queue would fill up. */
    if (layout->enable_bits != 0)
        *(volatile uint32_t *)(base + (layout->control << shift)) |= layout->enable_bits;
    platform.uart = (struct uart){
        .data = base + (layout->data << shift),
        .status = base + (layout->status << shift),
        .ready_mask = 1U << layout->ready_bit % 32,
        .ready = (uint32_t)layout->ready_level << layout->ready_bit % 32,
        .word_access =
            tree_number(machine->tree, node, "reg-io-width", layout->width) == sizeof(uint32_t),
    };
}

void log_line(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    console_line(&lock, "", format, arguments);
    va_end(arguments);
}

void log_halt(const char *format, ...)
{
    va_list arguments;

    csr_write(mtvec, hart_park);
    va_start(arguments, format);
    console_line(&lock, "halt: ", format, arguments);
    va_end(arguments);
    hart_park();
}

void log_trap(void)
{
    log_halt("the loader trapped: cause %lu at 0x%lx", csr_read(mcause), csr_read(mepc));
}
