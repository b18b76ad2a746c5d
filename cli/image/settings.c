/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/settings.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/pasted.h"

#define BLANKS " \t"

static const char *const role_names[] = {
    [ROLE_PASSIVE] = "passive",
    [ROLE_SHARED] = "shared",
    [ROLE_RESET] = "reset",
    [ROLE_UART] = "uart",
    [ROLE_CLINT] = "clint",
    [ROLE_MSWI] = "mswi",
    [ROLE_MTIMER] = "mtimer",
    [ROLE_TIMER] = "timer",
    [ROLE_APLIC] = "aplic",
    [ROLE_IMSIC] = "imsic",
    [ROLE_IOMMU] = "iommu",
    [ROLE_REFUSED] = "refused",
    [ROLE_WHOLE_FENCES] = "whole-fences",
    [ROLE_STICKY_TLB] = "sticky-tlb",
};

struct settings *settings_find(const struct image_header *header)
{
    struct settings *settings = (struct settings *)image_find_settings(header);

    if (settings && settings->version != SETTINGS_VERSION)
        cli_refuse("the monitor's settings are not of version %d; a newer release may read them",
                   SETTINGS_VERSION);
    return settings;
}

static void check_name(const char *source, const char *name)
{
    size_t most = sizeof(((struct known_device *)NULL)->name) - 1;
    size_t length = strlen(name);

    for (size_t i = 0; i < length; i++)
        if (!isalnum((unsigned char)name[i]) && !strchr(",._+-@", name[i]))
            cli_refuse("%s: byte 0x%02x cannot be part of a name in a device tree; give one "
                       "compatible string, or a node's name such as dma@3000000",
                       source, (uint8_t)name[i]);
    if (length == 0 || length > most)
        cli_refuse("%s: a name has 1 to %zu characters", source, most);
}

static struct known_device *add_row(struct settings *settings, const char *source, const char *name,
                                    enum device_role role)
{
    struct known_device *row = settings->devices;

    while (row->role != ROLE_UNKNOWN)
        if (++row == settings->devices + KNOWN_DEVICES_MAX)
            cli_refuse("%s: an image holds %d rows of devices in all; give fewer", source,
                       KNOWN_DEVICES_MAX);
    /* Passive rows stay last, so that trusting a device never takes a guard from it. */
    for (; role != ROLE_PASSIVE && row > settings->devices && row[-1].role == ROLE_PASSIVE; row--)
        row[0] = row[-1];
    *row = (struct known_device){.role = role};
    memcpy(row->name, name, strlen(name) + 1);
    return row;
}

void settings_add_device(struct settings *settings, const char *source, const char *name,
                         enum device_role role)
{
    check_name(source, name);
    add_row(settings, source, name, role);
}

static enum device_role parse_role(const char *source, const char *word)
{
    for (size_t role = ROLE_PASSIVE; word && role < COUNT_OF(role_names); role++)
        if (strcasecmp(word, role_names[role]) == 0)
            return role;
    cli_refuse("%s: the name must be followed by a role, such as uart, clint, shared or passive",
               source);
}

static struct uart_layout parse_uart(const char *source, char **rest)
{
    static const uint8_t limits[] = {4, UINT8_MAX, UINT8_MAX, 31, 1, UINT8_MAX, UINT8_MAX};
    uint8_t values[COUNT_OF(limits)] = {0};
    size_t count = 0;

    for (char *word; count < COUNT_OF(limits) && (word = strtok_r(NULL, BLANKS, rest)); count++)
        values[count] = cli_parse_number(source, word, 0, limits[count]);
    if (count != 0 && ((count != 5 && count != 7) || (values[0] != 1 && values[0] != 4)))
        cli_refuse("%s: a uart takes WIDTH (1 or 4) DATA STATUS BIT LEVEL [CONTROL BITS], or "
                   "nothing",
                   source);
    return (struct uart_layout){values[0], values[1], values[2], values[3],
                                values[4], values[5], values[6]};
}

static void add_line(struct settings *settings, const char *source, char *line)
{
    char *rest;
    char *name = strtok_r(line, BLANKS, &rest);

    if (!name)
        return;

    /* As it stands in a tree's source. */
    if (strlen(name) > 2 && *name == '"' && name[strlen(name) - 1] == '"') {
        name[strlen(name) - 1] = '\0';
        name++;
    }

    check_name(source, name);

    struct known_device *row =
        add_row(settings, source, name, parse_role(source, strtok_r(NULL, BLANKS, &rest)));

    if (row->role == ROLE_UART)
        row->uart = parse_uart(source, &rest);
    if (strtok_r(NULL, BLANKS, &rest))
        cli_refuse("%s: the row has too many words; start a comment with #", source);
}

void settings_add_file(struct settings *settings, const char *path)
{
    struct pasted file = pasted_file(path);
    char *line = file.text.ascii;

    if (strlen(line) != file.text.length)
        cli_refuse("%s is not plain text; save it as UTF-8", file.name);
    for (unsigned number = 1; *line; number++) {
        char *end = line + strcspn(line, "\r\n");
        char *next = end + (strncmp(end, "\r\n", 2) == 0 ? 2 : *end != '\0');
        char *source = cli_format("%s, line %u", file.name, number);

        *end = '\0';
        line[strcspn(line, "#")] = '\0';
        if (strchr(line, TEXT_FOREIGN))
            cli_refuse("%s has %s, which cannot be part of a row; write it in ASCII", file.name,
                       text_name_character(&file.text, strchr(line, TEXT_FOREIGN)));
        add_line(settings, source, line);
        free(source);
        line = next;
    }
    pasted_release(&file);
}
