/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Reads the machine's console for the lines that say that it has stopped, or is about to, and
 * for those that the user should see.
 */
#ifndef CLI_BOOT_CONSOLE_H
#define CLI_BOOT_CONSOLE_H

#include <stdbool.h>
#include <stddef.h>

enum console_event {
    CONSOLE_WARNING,
    CONSOLE_HALT,          /* the line names the cause */
    CONSOLE_CRASH,         /* the lines before it may too */
    CONSOLE_FIRMWARE_TRAP, /* a crash, of which the monitor has more to say */
    CONSOLE_POWER_OFF,
    CONSOLE_REBOOT,
    CONSOLE_EYRIE,  /* from Keystone's loader or runtime */
    CONSOLE_UNKNOWN /* none of these, and not from Linux either */
};

/*
 * Calls `handle` with the rest of each such line, from its telling words on; for the last two
 * events, with all of it.
 */
void console_scan(const char *bytes, size_t size,
                  void (*handle)(enum console_event event, const char *text));

bool console_is_silent(void);

/* Prints the last lines on standard error. */
void console_print_recent(void);

#endif
