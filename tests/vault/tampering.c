/* SPDX-License-Identifier: BSD-2-Clause */
/* A host that changes the disk, and enclaves with other keys. */
#include "lib/vault/format.h"
#include "tests/vault/cases.h"

static struct disk original;
static uint64_t truth;
static unsigned noticed;
static uint8_t bytes[VAULT_BLOCK_SIZE];

static void make_small_vault(void)
{
    OK(rig_format());

    uint64_t folder = rig_create(VAULT_ROOT, "a secret folder", VAULT_FOLDER);

    OK(vault_write_page(rig.vault, rig_create(folder, "a secret name", VAULT_FILE), 2,
                        "a secret text", 13));
    OK(vault_sync(rig.vault));
    OK(digest_vault(&truth));
    disk_copy(&original, &rig.disk);
}

/* Gives true if the change was noticed. The vault of `older` counts as one that was put back. */
static bool is_noticed(uint64_t older)
{
    uint64_t digest = 0;
    enum vault_status status = rig_open();

    if (status == VAULT_OK)
        status = digest_vault(&digest);
    CHECK(status == VAULT_DAMAGED || status == VAULT_STORAGE_FAILED ||
          (status == VAULT_OK && (digest == truth || digest == older)));
    noticed += status != VAULT_OK;
    return status != VAULT_OK;
}

CASE(each_flipped_byte_is_noticed_or_harmless)
{
    make_small_vault();
    /* The headers, the first root, now free, and the root and the page. The rest is unwritten. */
    for (uint32_t block = 0; block < 5; block++)
        for (size_t at = 0; at < VAULT_BLOCK_SIZE; at++) {
            disk_get(&original, block, bytes);
            bytes[at] ^= 1 << at % 8;
            disk_put(&rig.disk, block, bytes);
            CHECK(is_noticed(truth) == (block > VAULT_HEADERS));
            disk_get(&original, block, bytes);
            disk_put(&rig.disk, block, bytes);
        }
}

CASE(each_truncation_and_swap_is_noticed_or_harmless)
{
    make_small_vault();
    for (uint32_t size = 0; size < original.size; size++) {
        disk_copy(&rig.disk, &original);
        disk_resize(&rig.disk, size);
        CHECK(is_noticed(truth) == (size < 5));
    }
    for (uint32_t pair = 0; pair < 2 * 8 * 8; pair++) {
        uint32_t one = pair % 8;
        uint32_t other = pair / 8 % 8;

        disk_copy(&rig.disk, &original);
        disk_get(&original, one, bytes);
        disk_put(&rig.disk, other, bytes);
        disk_get(&original, pair < 8 * 8 ? other : one, bytes);
        disk_put(&rig.disk, one, bytes);
        CHECK(is_noticed(truth) || one == other || (other != 3 && other != 4));
    }
}

CASE(each_mix_of_old_and_new_is_noticed_or_one_of_the_two)
{
    static struct disk old;

    make_small_vault();
    disk_copy(&old, &original);

    uint64_t older = truth;
    uint64_t file = rig_find(rig_find(VAULT_ROOT, "a secret folder"), "a secret name");

    for (unsigned i = 0; i < 2; i++) {
        OK(vault_write_page(rig.vault, file, i + 1, "newer", 5));
        OK(vault_sync(rig.vault));
    }
    OK(digest_vault(&truth));
    disk_copy(&original, &rig.disk);
    for (unsigned mix = 0; mix < 1 << 8; mix++) {
        for (uint32_t block = 0; block < 8; block++) {
            disk_get(mix >> block & 1 ? &old : &original, block, bytes);
            disk_put(&rig.disk, block, bytes);
        }
        is_noticed(mix % 4 == 3 ? older : truth);
    }
    CHECK(noticed > 0);
}

CASE(opening_mends_a_header)
{
    for (uint32_t header = 0; header < VAULT_HEADERS; header++) {
        make_small_vault();
        memset(bytes, 0, sizeof(bytes));
        disk_put(&rig.disk, header, bytes);
        CHECK(!is_noticed(truth));
        disk_put(&rig.disk, !header, bytes);
        CHECK(!is_noticed(truth));
    }
}

CASE(a_damaged_page_spoils_nothing_else)
{
    make_small_vault();
    disk_put(&rig.disk, 4, bytes);
    OK(rig_open());

    uint64_t file = rig_find(rig_find(VAULT_ROOT, "a secret folder"), "a secret name");

    CHECK(vault_read_page(rig.vault, file, 2, bytes) == VAULT_DAMAGED);
    OK(vault_resize(rig.vault, file, 0));
    OK(vault_sync(rig.vault));
    audit();
}

static void check_is_hidden(uint32_t block, const void *written)
{
    CHECK(block == SYNC_EVENT || !memmem(written, VAULT_BLOCK_SIZE, "secret", 6));
}

CASE(the_disk_sees_no_name_or_content)
{
    rig.listener = check_is_hidden;
    make_small_vault();
    rig_create(VAULT_ROOT, "a link", VAULT_LINK);
    OK(vault_sync(rig.vault));
    CHECK(rig.writes > 0);
}

static uint64_t streams[64];
static size_t stream_count;

static void check_is_new(uint32_t block, const void *written)
{
    if (block == SYNC_EVENT || block < VAULT_HEADERS)
        return;
    /* Each of these blocks ends in zeros, which show its key stream. */
    memcpy(&streams[stream_count], (const uint8_t *)written + VAULT_BLOCK_SIZE - 8, 8);
    for (size_t i = 0; i < stream_count; i++)
        CHECK(streams[i] != streams[stream_count]);
    stream_count++;
}

CASE(no_key_stream_repeats_after_a_rollback)
{
    struct vault_header headers[8];

    rig.listener = check_is_new;
    make_small_vault();
    for (unsigned i = 0; i < 8; i++) {
        disk_copy(&rig.disk, &original);
        OK(rig_open());
        rig_create(VAULT_ROOT, "again", VAULT_LINK);
        OK(vault_sync(rig.vault));
        disk_get(&rig.disk, 0, &headers[i]);
        for (unsigned j = 0; j < i; j++)
            CHECK(memcmp(&headers[i].plain.nonce, &headers[j].plain.nonce, VAULT_NONCE_SIZE) != 0);
    }
    CHECK(stream_count > 16);
    rig.has_no_random = true;
    CHECK(rig_open() == VAULT_NO_KEY);
}

static void forge_headers(uint64_t format, uint64_t version)
{
    struct vault_header header;

    for (uint32_t block = 0; block < VAULT_HEADERS; block++) {
        disk_get(&rig.disk, block, &header);
        header.plain.format = format;
        header.plain.version = version;
        header.checksum = vault_hash((uint8_t[VAULT_HASH_KEY_SIZE]){0}, &header,
                                     offsetof(struct vault_header, checksum));
        disk_put(&rig.disk, block, &header);
    }
}

CASE(a_later_version_opens_it_and_then_no_earlier_one)
{
    rig.version = 3;
    make_small_vault();
    rig.version = 5;
    CHECK(!is_noticed(truth));
    rig.version = 4;
    CHECK(rig_open() == VAULT_LATER_VERSION);
    CHECK(vault_sync(rig.vault) == VAULT_LATER_VERSION);
    forge_headers(VAULT_FORMAT, 4);
    CHECK(rig_open() == VAULT_FOREIGN);
}

CASE(another_key_or_format_is_refused_by_name)
{
    make_small_vault();
    rig.writes = 0;
    rig.device = 1;
    CHECK(rig_open() == VAULT_FOREIGN);
    rig.marks.program = 1;
    CHECK(rig_open() == VAULT_OTHER_PROGRAM);
    rig.marks.name = 1;
    CHECK(rig_open() == VAULT_OTHER_NAME);
    rig.marks.author = 1;
    CHECK(rig_open() == VAULT_OTHER_AUTHOR);
    rig.device = 0;
    forge_headers(VAULT_FORMAT + 1, 0);
    CHECK(rig_open() == VAULT_UNKNOWN_FORMAT);
    CHECK(rig.writes == 0);
}
