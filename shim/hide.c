/* SPDX-License-Identifier: BSD-2-Clause */
/* Firmware that reads of these extensions in its device tree uses CSRs that it may not have. */
#include "shim/hide.h"

#include <stdbool.h>

/* In capitals, since this lies among code, where the scanner reads an "s" as an opcode. */
static const char hidden[] = "SMEPMP\0SSTC\0SMAIA\0SDTRIG\0SMRNMI\0ZKR\0";

static bool is_separator(uint8_t byte)
{
    return byte == '_' || byte == '\0';
}

/* Names stand between separators, in riscv,isa and in riscv,isa-extensions alike. */
static bool is_hidden(const uint8_t *word)
{
    for (const char *name = hidden; *name; name++) {
        const uint8_t *at = word;

        for (; *name && *at == *name - 'A' + 'a'; name++)
            at++;
        if (!*name && is_separator(*at))
            return true;
        while (*name)
            name++;
    }
    return false;
}

void hide_extensions(uint8_t *tree)
{
    uint32_t size = (uint32_t)tree[4] << 24 | tree[5] << 16 | tree[6] << 8 | tree[7];

    for (uint32_t at = 1; at < size; at++)
        if (tree[at] >= 's' && is_separator(tree[at - 1]) && is_hidden(&tree[at]))
            tree[at] = 'x';
}
