/* SPDX-License-Identifier: BSD-2-Clause */
/* Costs, counted in blocks. The cipher is the plain one, so a gibibyte takes a moment. */
#include "tests/vault/cases.h"

#define LARGE_PAGES (1 << 18)

static uint64_t page[VAULT_BLOCK_SIZE / sizeof(uint64_t)];

static const char *name_of(unsigned i)
{
    static char name[32];

    snprintf(name, sizeof(name), "file %u", i);
    return name;
}

static void write_pages(uint64_t file, uint64_t count)
{
    for (page[0] = 0, page[1] = file; page[0] < count; page[0]++)
        OK(vault_write_page(rig.vault, file, page[0], page, sizeof(page)));
}

static void read_pages(uint64_t file, uint64_t count)
{
    for (uint64_t index = 0; index < count; index++) {
        OK(vault_read_page(rig.vault, file, index, page));
        CHECK(page[0] == index && page[1] == file);
    }
}

/* Blocks read or written since the last call. */
static uint64_t cost(const char *of)
{
    uint64_t blocks = rig.reads + rig.writes;

    printf("%s: %lu blocks, %lu syncs\n", of, blocks, rig.syncs);
    rig.reads = rig.writes = rig.syncs = 0;
    return blocks;
}

static void make_files(unsigned count)
{
    OK(rig_format());
    for (unsigned i = 0; i < count; i++)
        write_pages(rig_create(VAULT_ROOT, name_of(i), VAULT_FILE), 1);
    OK(vault_sync(rig.vault));
}

CASE(a_gibibyte_and_ten_thousand_files_cost_what_is_touched)
{
    CHECK(vault_memory_size(VAULT_CACHE_MIN) < 5 << 18);
    make_files(10000);
    CHECK(cost("make 10,000 files") < 20000);

    uint64_t large = rig_create(VAULT_ROOT, "large", VAULT_FILE);

    write_pages(large, LARGE_PAGES);
    OK(vault_sync(rig.vault));
    CHECK(cost("write 1 GiB") < LARGE_PAGES * 1.05);
    OK(rig_open());
    CHECK(cost("open") <= 6);
    read_pages(rig_find(VAULT_ROOT, name_of(7777)), 1);
    CHECK(cost("find and read a file") <= 7);
    read_pages(large, LARGE_PAGES);
    CHECK(cost("read 1 GiB") < LARGE_PAGES * 1.05);
    OK(vault_write_page(rig.vault, large, LARGE_PAGES / 2, page, sizeof(page)));
    OK(vault_sync(rig.vault));
    CHECK(cost("change a page and sync") <= 16);

    uint32_t size = rig.disk.size;

    write_pages(large, LARGE_PAGES);
    CHECK(cost("overwrite 1 GiB") < LARGE_PAGES * 1.1);
    OK(vault_resize(rig.vault, large, 0));
    CHECK(cost("cut 1 GiB") < LARGE_PAGES * 0.05);
    write_pages(large, LARGE_PAGES);
    CHECK(rig.disk.size < size * 1.05);
    audit();
}

CASE(ten_times_the_files_cost_little_more_each)
{
    make_files(100000);
    CHECK(cost("make 100,000 files") < 400000);
    OK(rig_open());
    CHECK(cost("open") <= 6);
    read_pages(rig_find(VAULT_ROOT, name_of(77777)), 1);
    CHECK(cost("find and read a file") <= 7);
    audit();
}

CASE(a_cut_that_a_crash_interrupts_is_finished)
{
    struct vault_attributes attributes;

    OK(rig_format());

    uint64_t file = rig_create(VAULT_ROOT, "large", VAULT_FILE);

    write_pages(file, 20000);
    OK(vault_sync(rig.vault));
    /* Long enough to commit along the way, but not at its end. */
    OK(vault_resize(rig.vault, file, VAULT_BLOCK_SIZE));
    OK(rig_open());
    OK(vault_describe(rig.vault, file, &attributes));
    CHECK(attributes.size == VAULT_BLOCK_SIZE && attributes.pages == 1);
    audit();
}

CASE(pages_that_a_cut_could_not_free_do_not_come_back)
{
    uint64_t index = 1;

    OK(rig_format());

    uint64_t file = rig_create(VAULT_ROOT, "large", VAULT_FILE);

    write_pages(file, 1000);
    OK(vault_sync(rig.vault));
    OK(rig_open());
    rig.failing_read = rig.reads + 5;
    OK(vault_resize(rig.vault, file, VAULT_BLOCK_SIZE));
    CHECK(rig.reads == rig.failing_read);
    CHECK(vault_next_page(rig.vault, file, &index) == VAULT_ABSENT);
    OK(vault_resize(rig.vault, file, 1000 * VAULT_BLOCK_SIZE));
    CHECK(vault_next_page(rig.vault, file, &index) == VAULT_ABSENT);
    audit();
}

static struct disk committed;

/* Until the next header is written, the last commit must stay whole, its lists too. */
static void check_last_commit(uint32_t block, const void *bytes)
{
    (void)bytes;
    if (block < 2 && committed.size == 0)
        disk_copy(&committed, &rig.disk);
}

CASE(lists_of_free_blocks_outlast_a_crash)
{
    OK(rig_format());

    uint64_t kept = rig_create(VAULT_ROOT, "kept", VAULT_FILE);
    uint64_t other = rig_create(VAULT_ROOT, "other", VAULT_FILE);

    write_pages(kept, 3000);
    write_pages(other, 3000);
    OK(vault_resize(rig.vault, other, 0));
    OK(vault_sync(rig.vault));
    write_pages(other, 2000);
    OK(vault_resize(rig.vault, kept, 0));
    rig.listener = check_last_commit;
    OK(vault_sync(rig.vault));
    disk_copy(&rig.disk, &committed);
    OK(rig_open());
    read_pages(kept, 3000);
    audit();
}

CASE(names_with_one_hash_are_not_confused)
{
    const struct vault_creation creation = {.mode = VAULT_FILE};
    uint64_t number;

    OK(rig_format());
    rig_create(VAULT_ROOT, "name", VAULT_FILE);
    rig_create(VAULT_ROOT, "other", VAULT_FILE);
    CHECK(vault_lookup(rig.vault, VAULT_ROOT, "NAME", &number) == VAULT_ABSENT);
    CHECK(vault_create(rig.vault, VAULT_ROOT, "NAME", &creation, &number) == VAULT_FULL);
    CHECK(vault_rename(rig.vault, VAULT_ROOT, "other", VAULT_ROOT, "NAME", VAULT_REPLACE) ==
          VAULT_FULL);
}
