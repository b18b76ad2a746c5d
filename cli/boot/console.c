/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/console.h"

#include <stdio.h>
#include <string.h>

#include "cli/cli.h"

#define LINE_SIZE    1024
#define RECENT_LINES 40

/* They count anywhere in a line: the monitor may interrupt another writer. */
static const struct marker {
    const char *words;
    enum console_event event;
} markers[] = {
    {"dorami: warning: ", CONSOLE_WARNING},
    {"dorami: halt: ", CONSOLE_HALT},
    {"Kernel panic - not syncing", CONSOLE_CRASH},
    /* OpenSBI's last words before it parks a hart. */
    {"sbi_trap_error: ", CONSOLE_FIRMWARE_TRAP},
    {"init_coldboot: ", CONSOLE_CRASH},
    {"reboot: Power down", CONSOLE_POWER_OFF},
    {"reboot: System halted", CONSOLE_POWER_OFF},
    {"reboot: Power off not available", CONSOLE_POWER_OFF},
    {"reboot: Restarting system", CONSOLE_REBOOT},
};

static const char *const eyrie_words[] = {"[runtime] ", "[loader] ", "[warn] ", "[debug] ",
                                          "assertion failed at "};

static char lines[RECENT_LINES][LINE_SIZE];
static size_t line_count;
static size_t length;

static bool starts_with_time(const char *line)
{
    size_t digits = line[0] == '[' ? strspn(line + 1, " 0123456789.") : 0;

    return digits > 0 && line[1 + digits] == ']';
}

static bool is_from_eyrie(const char *line)
{
    for (size_t i = 0; i < COUNT_OF(eyrie_words); i++)
        if (strstr(line, eyrie_words[i]))
            return true;
    return false;
}

static void end_line(void (*handle)(enum console_event event, const char *text))
{
    const char *line = lines[line_count++ % RECENT_LINES];
    bool is_known = starts_with_time(line);

    lines[line_count % RECENT_LINES][0] = '\0';
    length = 0;
    for (size_t i = 0; i < COUNT_OF(markers); i++) {
        const char *text = strstr(line, markers[i].words);

        if (text)
            handle(markers[i].event, text);
        is_known |= text != NULL;
    }
    if (!is_known)
        handle(is_from_eyrie(line) ? CONSOLE_EYRIE : CONSOLE_UNKNOWN, line);
}

void console_scan(const char *bytes, size_t size,
                  void (*handle)(enum console_event event, const char *text))
{
    for (size_t i = 0; i < size; i++) {
        char *line = lines[line_count % RECENT_LINES];

        if (bytes[i] == '\n' && length > 0)
            end_line(handle);
        if ((unsigned char)bytes[i] < ' ')
            continue;
        /* A marker may come at the end of a line of any length. */
        if (length == LINE_SIZE - 1) {
            length -= LINE_SIZE / 2;
            memmove(line, line + LINE_SIZE / 2, length);
        }
        line[length++] = bytes[i];
        line[length] = '\0';
    }
}

bool console_is_silent(void)
{
    return line_count == 0 && length == 0;
}

void console_print_recent(void)
{
    for (size_t i = 1; i <= RECENT_LINES; i++) {
        const char *line = lines[(line_count + i) % RECENT_LINES];

        if (*line)
            fprintf(stderr, "  | %s\n", line);
    }
}
