/* SPDX-License-Identifier: BSD-2-Clause */
/* A device tree that is built into the firmware, as OpenSBI's FW_FDT_PATH does. */
#include <endian.h>
#include <string.h>

#include "cli/adapter/program.h"
#include "shim/hide.h"

#define TREE_MAGIC   0xD00DFEED
#define TREE_VERSION 17

struct tree_header {
    uint32_t magic;
    uint32_t size;
    uint32_t offsets[3];
    uint32_t version;
};

void program_edit_own_trees(struct program *program, struct adaptation *result)
{
    struct tree_header header;
    bool found = false;

    for (uint32_t at = round_up(program->code_end, sizeof(uint32_t));
         at + sizeof(header) < program->stored_end; at += sizeof(uint32_t)) {
        memcpy(&header, program->bytes + at, sizeof(header));

        uint32_t size = be32toh(header.size);

        if (be32toh(header.magic) != TREE_MAGIC || be32toh(header.version) != TREE_VERSION ||
            size < sizeof(header) || size > program->stored_end - at)
            continue;
        hide_extensions(program->bytes + at);
        at += (size - sizeof(header)) / sizeof(uint32_t) * sizeof(uint32_t);
        found = true;
    }
    if (found)
        adapter_warn(result, "holds a device tree, which only the firmware will see: the loader "
                             "and the OS get the one that the boot stage before passes");
}
