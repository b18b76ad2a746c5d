/* SPDX-License-Identifier: BSD-2-Clause */
/* Messages of the loader and the monitor. Formats know %s, and %lu and %lx for uint64_t. */
#ifndef MONITOR_CONSOLE_H
#define MONITOR_CONSOLE_H

#include <stdarg.h>

/* Prints "dorami: ", the label, the message and a line end. The UART must be reachable. */
void console_line(const char *label, const char *format, va_list arguments);

#endif
