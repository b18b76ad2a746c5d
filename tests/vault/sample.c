/* SPDX-License-Identifier: BSD-2-Clause */
/* Passes a vault to and from a test in Python. */
#include "tests/vault/cases.h"

static uint8_t bytes[VAULT_BLOCK_SIZE];

static void give_disk(void)
{
    OK(vault_sync(rig.vault));
    for (uint32_t block = 0; block < rig.disk.size && rig.disk.blocks[block]; block++) {
        disk_get(&rig.disk, block, bytes);
        CHECK(fwrite(bytes, sizeof(bytes), 1, stdout) == 1);
    }
}

CASE(write_sample)
{
    rig.version = 1;
    OK(rig_format());

    uint64_t folder = rig_create(VAULT_ROOT, "folder", VAULT_FOLDER);
    uint64_t file = rig_create(folder, model_name(MODEL_NAMES - 1), VAULT_FILE | 0640);

    OK(vault_write_page(rig.vault, file, 1, "after a hole", 12));
    OK(vault_link(rig.vault, VAULT_ROOT, "twin", file));
    rig_create(VAULT_ROOT, "link", VAULT_LINK);
    for (char name[] = "empty a"; name[6] <= 'z'; name[6]++)
        rig_create(folder, name, VAULT_FILE);
    give_disk();
}

CASE(update_sample)
{
    for (uint32_t block = 0; fread(bytes, sizeof(bytes), 1, stdin) == 1; block++)
        disk_put(&rig.disk, block, bytes);
    rig.version = 2;
    OK(rig_open());
    audit();

    uint64_t file = rig_find(rig_find(VAULT_ROOT, "folder"), model_name(MODEL_NAMES - 1));

    OK(vault_read_page(rig.vault, file, 1, bytes));
    CHECK(strcmp((char *)bytes, "after a hole") == 0);
    OK(vault_write_page(rig.vault, file, 1, "of version 2", 12));
    give_disk();
}
