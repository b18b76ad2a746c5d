/* SPDX-License-Identifier: BSD-2-Clause */
/* Messages of the loader and the monitor. Formats know %s, and %lu and %lx for uint64_t. */
#ifndef MONITOR_CONSOLE_H
#define MONITOR_CONSOLE_H

#include <stdarg.h>

#include "monitor/lock.h"

/* Prints "dorami: ", the label, the message and a line end. The UART must be reachable. */
void console_line(struct lock *lock, const char *label, const char *format, va_list arguments);

#endif
