/* SPDX-License-Identifier: BSD-2-Clause */
/* An honest disk that works. */
#include "tests/vault/cases.h"

static uint8_t page[VAULT_BLOCK_SIZE];

CASE(random_steps_agree_with_the_model)
{
    for (unsigned seed = 0; seed < 3 * effort; seed++) {
        static struct model synced;

        OK(rig_format());
        model_start(seed);
        synced = model;
        for (unsigned step = 1; step <= 10000; step++) {
            model_step();
            if (model_random(seed % 3 ? 40 : 2000) == 0) {
                OK(vault_sync(rig.vault));
                synced = model;
            }
            if (step % 1000 != 0)
                continue;
            check_against_model();
            if (seed % 3 == 0)
                OK(vault_sync(rig.vault));
            else
                model = synced;
            OK(rig_open());
            model_reopen();
            check_against_model();
        }
    }
}

CASE(bad_arguments_are_refused)
{
    struct vault_creation creation = {.mode = VAULT_FILE};
    char text[VAULT_LINK_MAX + 2] = {0};
    uint64_t number;

    OK(rig_format());
    for (const char *const *name = (const char *[]){"", ".", "..", "a/b", NULL}; *name; name++)
        CHECK(vault_create(rig.vault, VAULT_ROOT, *name, &creation, &number) == VAULT_INVALID);
    memset(text, 'x', VAULT_NAME_MAX + 1);
    CHECK(vault_lookup(rig.vault, VAULT_ROOT, text, &number) == VAULT_NAME_TOO_LONG);
    memset(text, 'x', VAULT_LINK_MAX + 1);
    creation = (struct vault_creation){.mode = VAULT_LINK, .target = text};
    CHECK(vault_create(rig.vault, VAULT_ROOT, "a", &creation, &number) == VAULT_NAME_TOO_LONG);
    creation.mode = 0060000;
    CHECK(vault_create(rig.vault, VAULT_ROOT, "a", &creation, &number) == VAULT_INVALID);

    uint64_t last = VAULT_SIZE_MAX / VAULT_BLOCK_SIZE;

    number = rig_create(VAULT_ROOT, "...", VAULT_FILE);
    CHECK(vault_write_page(rig.vault, number, 0, page, sizeof(page) + 1) == VAULT_INVALID);
    CHECK(vault_write_page(rig.vault, number, last, page, sizeof(page)) == VAULT_TOO_LARGE);
    OK(vault_write_page(rig.vault, number, last, page, sizeof(page) - 1));
    CHECK(vault_resize(rig.vault, number, VAULT_SIZE_MAX + 1) == VAULT_TOO_LARGE);
    CHECK(vault_release(rig.vault, number + (1ULL << 62)) == VAULT_ABSENT);
}

CASE(times_are_kept_and_names_stamp_them)
{
    const struct vault_attributes set = {.accessed = -3, .modified = -2, .changed = -1};
    struct vault_attributes got;

    OK(rig_format());
    OK(vault_change(rig.vault, VAULT_ROOT, &set));
    OK(vault_sync(rig.vault));
    OK(rig_open());
    OK(vault_describe(rig.vault, VAULT_ROOT, &got));
    CHECK(got.accessed == -3 && got.modified == -2 && got.changed == -1);
    rig_create(VAULT_ROOT, "a", VAULT_FILE);
    OK(vault_describe(rig.vault, VAULT_ROOT, &got));
    CHECK(got.accessed == -3 && got.modified > 0 && got.changed > 0);
}

CASE(a_file_with_no_name_lasts_until_the_next_opening)
{
    OK(rig_format());

    uint64_t file = rig_create(VAULT_ROOT, "a", VAULT_FILE);

    OK(vault_write_page(rig.vault, file, 0, "kept", 4));
    OK(vault_unlink(rig.vault, VAULT_ROOT, "a"));
    OK(vault_sync(rig.vault));
    OK(vault_read_page(rig.vault, file, 0, page));
    CHECK(strcmp((char *)page, "kept") == 0);
    OK(rig_open());
    CHECK(vault_read_page(rig.vault, file, 0, page) == VAULT_ABSENT);
    audit();
}

CASE(a_listing_outlasts_removals)
{
    struct vault_entry entry;
    unsigned listed = 0;

    OK(rig_format());
    for (unsigned i = 0; i < 3000; i++) {
        snprintf(entry.name, sizeof(entry.name), "%0*u", (int)(i % VAULT_NAME_MAX), i);
        rig_create(VAULT_ROOT, entry.name, VAULT_FILE);
    }
    for (uint64_t at = 0; vault_list(rig.vault, VAULT_ROOT, &at, &entry) == VAULT_OK; listed++) {
        OK(vault_unlink(rig.vault, VAULT_ROOT, entry.name));
        OK(vault_release(rig.vault, entry.number));
    }
    CHECK(listed == 3000);
    model_start(0);
    check_against_model();
}

CASE(reading_and_an_idle_sync_write_nothing)
{
    OK(rig_format());
    model_start(1);
    for (unsigned step = 0; step < 300; step++)
        model_step();
    OK(vault_sync(rig.vault));
    OK(rig_open());
    OK(vault_sync(rig.vault));
    rig.writes = 0;
    OK(rig_open());
    check_against_model();
    OK(vault_sync(rig.vault));
    CHECK(rig.writes == 0);
}
