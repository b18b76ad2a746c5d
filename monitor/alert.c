/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/alert.h"

#include "monitor/console.h"
#include "monitor/lock.h"
#include "monitor/pmp.h"

static struct lock console_lock;

/* The UART is the host's, so the monitor needs a view of its own to reach it. */
static void print(const char *label, const char *format, va_list arguments)
{
    struct range page = {platform.uart.data / PAGE_SIZE * PAGE_SIZE, PAGE_SIZE};
    struct view view;

    view_for_monitor(&view, &platform.basis);
    view_put(&view, &platform.basis, ENTRY_FIRST_FREE, page, MACHINE_DATA);
    pmp_load(&view);
    lock_take(&console_lock);
    console_line(label, format, arguments);
    lock_release(&console_lock);
}

void alert_warn(struct hart *hart, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print("warning: ", format, arguments);
    va_end(arguments);
    pmp_load(&hart->host.view);
}

void alert_halt(struct hart *hart, const char *format, ...)
{
    va_list arguments;

    csr_write(mtvec, hart_park);
    atomic_store(&hart->state, HART_HALTED);
    va_start(arguments, format);
    print("halt: ", format, arguments);
    va_end(arguments);
    hart_park();
}
