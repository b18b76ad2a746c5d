/* SPDX-License-Identifier: BSD-2-Clause */
/* The loader's messages, on the UART that an earlier boot stage has set up. */
#include "lib/machine/tree.h"
#include "loader/loader.h"
#include "monitor/console.h"
#include "monitor/csr.h"
#include "monitor/lock.h"

#define NS16550_STATUS 5UL
#define NS16550_EMPTY  0x20
#define SIFIVE_FULL    0x80000000
#define SIFIVE_CONTROL 8
#define SIFIVE_SEND    1

static struct lock lock;

void log_open(const void *tree)
{
    int node = machine_console(tree);
    struct range range;

    if (!tree_reg(&range, tree, node, 0))
        return;
    if (tree_lists(tree, node, "compatible", "sifive,uart0")) {
        /* It sends nothing after a reset, and its queue would fill up. */
        *(volatile uint32_t *)(range.base + SIFIVE_CONTROL) |= SIFIVE_SEND;
        platform.uart = (struct uart){range.base, range.base, SIFIVE_FULL, 0, true};
    } else if (tree_lists(tree, node, "compatible", "ns16550a") ||
               tree_lists(tree, node, "compatible", "ns16550")) {
        platform.uart = (struct uart){
            .data = range.base,
            .status = range.base + (NS16550_STATUS << tree_number(tree, node, "reg-shift", 0) % 8),
            .ready_mask = NS16550_EMPTY,
            .ready = NS16550_EMPTY,
            .word_access = tree_number(tree, node, "reg-io-width", 1) == sizeof(uint32_t),
        };
    }
}

#define print(label, format)                                                                       \
    do {                                                                                           \
        va_list arguments;                                                                         \
                                                                                                   \
        va_start(arguments, format);                                                               \
        lock_take(&lock);                                                                          \
        console_line(label, format, arguments);                                                    \
        lock_release(&lock);                                                                       \
        va_end(arguments);                                                                         \
    } while (0)

void log_line(const char *format, ...)
{
    print("", format);
}

void log_warning(const char *format, ...)
{
    print("warning: ", format);
}

void log_halt(const char *format, ...)
{
    csr_write(mtvec, hart_park);
    print("halt: ", format);
    hart_park();
}

void log_trap(void)
{
    log_halt("the loader trapped: cause %lu at 0x%lx", csr_read(mcause), csr_read(mepc));
}
