/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/alert.h"

#include "monitor/console.h"
#include "monitor/pmp.h"

void alert(struct hart *hart, bool halts, const char *format, ...)
{
    static struct lock lock;
    struct range page = {platform.uart.data / PAGE_SIZE * PAGE_SIZE, PAGE_SIZE};
    struct view view;
    va_list arguments;

    if (halts) {
        csr_write(mtvec, hart_park);
        atomic_store(&hart->state, HART_HALTED);
    }
    /* The UART is the host's, so the monitor needs a view of its own to reach it. */
    view_for_monitor(&view, &platform.basis);
    view_put(&view, &platform.basis, ENTRY_FIRST_FREE, page, MACHINE_DATA);
    pmp_load(&view);
    va_start(arguments, format);
    console_line(&lock, halts ? "halt: " : "warning: ", format, arguments);
    va_end(arguments);
    if (halts)
        hart_park();
    pmp_load(&hart->host.view);
}
