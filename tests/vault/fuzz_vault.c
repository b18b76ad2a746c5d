/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The input chooses steps, and forges blocks between them. The cipher is the plain one, which
 * believes each forgery. Until the first, the vault must also agree with the model.
 */
#include "lib/vault/state.h"
#include "tests/fuzz/fuzz.h"
#include "tests/vault/model.h"

static const uint8_t *input;
static const uint8_t *input_end;

static struct disk first_disk;
static struct model first_model;
/* The headers, the nodes and the lists. */
static uint32_t targets[64] = {0, 1};
static uint32_t target_count = VAULT_HEADERS;

static uint32_t choose(uint32_t bound)
{
    uint32_t value = 0;

    for (uint32_t range = bound - 1; range > 0 && input < input_end; range >>= 8)
        value = value << 8 | *input++;
    return value % bound;
}

/* Two levels of nodes, a list of free blocks, and a file with no name. */
static void prepare(void)
{
    struct vault_node root;

    OK(rig_format());
    model_start(1);

    uint64_t file = rig_create(VAULT_ROOT, NULL, VAULT_FILE);

    for (unsigned i = 0; i < 600; i++)
        model_step();
    for (uint64_t index = 0; index < 1000; index++)
        OK(vault_write_page(rig.vault, file, index, "x", 1));
    OK(vault_resize(rig.vault, file, 2 * VAULT_BLOCK_SIZE));
    OK(vault_sync(rig.vault));

    const struct vault_summary *summary = &rig.vault->summary;

    CHECK(summary->height == 2 && summary->list_count == 1);
    targets[target_count++] = summary->root.block;
    targets[target_count++] = summary->first_list.block;
    disk_get(&rig.disk, summary->root.block, &root);
    for (size_t i = 0; i < root.count; i++)
        targets[target_count++] = root.items[i].value.pointer.block;
    model_reopen();
    disk_copy(&first_disk, &rig.disk);
    first_model = model;
    first_model.choose = choose;
}

static void forge(uint32_t block)
{
    uint8_t bytes[VAULT_BLOCK_SIZE];
    size_t at = choose(VAULT_BLOCK_SIZE);

    disk_get(&rig.disk, block, bytes);
    for (size_t left = 1 + choose(8); left > 0 && at < sizeof(bytes); left--)
        bytes[at++] = choose(256);
    disk_put(&rig.disk, block, bytes);
    model.allows_anything = true;
}

static uint32_t written[1024];
static size_t written_count;

static void note(uint32_t block, const void *bytes)
{
    (void)bytes;
    if (block != SYNC_EVENT && written_count++ < 1024)
        written[written_count - 1] = block;
}

/* Copying the whole disk would take longer than most inputs do. */
static void restore(void)
{
    uint8_t bytes[VAULT_BLOCK_SIZE];

    if (written_count > 1024)
        disk_copy(&rig.disk, &first_disk);
    for (size_t i = 0; written_count <= 1024 && i < written_count + target_count; i++) {
        uint32_t block = i < target_count ? targets[i] : written[i - target_count];

        disk_get(&first_disk, block, bytes);
        disk_put(&rig.disk, block, bytes);
    }
    disk_resize(&rig.disk, first_disk.size);
    written_count = 0;
}

static void run_some(void)
{
    uint64_t digest;

    for (unsigned left = choose(4); left > 0; left--)
        forge(targets[choose(target_count)]);
    if (rig_open() != VAULT_OK) {
        CHECK(model.allows_anything);
        return;
    }
    model_reopen();
    for (unsigned left = choose(256); left > 0 && input < input_end; left--)
        model_step();
    CHECK(vault_sync(rig.vault) == VAULT_OK || model.allows_anything);
    if (model.allows_anything)
        digest_vault(&digest);
    else
        check_against_model();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (first_disk.size == 0)
        prepare();
    restore();
    rig.capacity = 4096;
    rig.listener = note;
    model = first_model;
    input = data;
    input_end = data + size;
    for (unsigned round = 0; round < 4 && input < input_end; round++)
        run_some();
    return 0;
}
