/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/handover.h"

#include <inttypes.h>
#include <libfdt.h>
#include <stdlib.h>

#include "cli/boot/emulator.h"
#include "cli/key_file.h"

#define TREE_ROOM (2 * MIB)

static char *write_handover(const char *key_path)
{
    uint8_t seed[32];
    int file = memory_file_create();

    key_file_read(seed, key_path, DEVICE_KEY_FILE);
    memory_file_append(file, "\xA2", 1);
    for (uint8_t label = 1; label <= 2; label++) {
        memory_file_append(file, (uint8_t[]){label, 0x58, sizeof(seed)}, 3);
        memory_file_append(file, seed, sizeof(seed));
    }
    explicit_bzero(seed, sizeof(seed));
    return memory_file_path(file);
}

static int must(int result)
{
    if (result < 0)
        cli_refuse("cannot add the handover to the device tree (libfdt's error %d); does it have "
                   "one already?",
                   -result);
    return result;
}

static char *write_tree(struct blob original, uint64_t address)
{
    void *tree = cli_allocate(TREE_ROOM);

    must(fdt_check_full(original.bytes, original.size));
    must(fdt_open_into(original.bytes, tree, TREE_ROOM));

    int parent = fdt_subnode_offset(tree, 0, "reserved-memory");

    if (parent < 0) {
        parent = must(fdt_add_subnode(tree, 0, "reserved-memory"));
        must(fdt_setprop_u32(tree, parent, "#address-cells", fdt_address_cells(tree, 0)));
        must(fdt_setprop_u32(tree, parent, "#size-cells", fdt_size_cells(tree, 0)));
        must(fdt_setprop_empty(tree, parent, "ranges"));
    }

    int node = must(fdt_add_subnode(tree, parent, "handover"));
    int file = memory_file_create();

    must(fdt_setprop_string(tree, node, "compatible", HANDOVER_COMPATIBLE));
    must(fdt_appendprop_addrrange(tree, parent, node, "reg", address, PAGE_SIZE));
    must(fdt_setprop_empty(tree, node, "no-map"));
    must(fdt_pack(tree));
    memory_file_append(file, tree, fdt_totalsize(tree));
    free(original.bytes);
    free(tree);
    return memory_file_path(file);
}

void handover_prepare(struct boot_files *files, const struct request *request)
{
    bool is_wanted = files->header && (files->header->config.flags & IMAGE_HANDOVER);
    /* QEMU puts the device tree at the start of the last 2 MiB. */
    uint64_t address = request->board->ram_start + request->memory - PAGE_SIZE;

    if (is_wanted && !request->device_key && !request->tree)
        cli_refuse("the image was packed with --handover; give its key with --device-key FILE");
    if (!request->device_key)
        return;
    if (!is_wanted)
        cli_refuse("--device-key: the image takes no key at boot; pack it with --handover");
    files->handover = cli_format("loader,force-raw=on,addr=%" PRIu64 ",file=%s", address,
                                 write_handover(request->device_key));
    files->tree = write_tree(files->tree ? cli_read_file(files->tree, TREE_ROOM)
                                         : emulator_dump_tree(request, files),
                             address);
}
