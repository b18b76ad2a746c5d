/* SPDX-License-Identifier: BSD-2-Clause */
/* Looks inside an open vault for what its interface cannot show: leaks and blocks used twice. */
#include "lib/vault/state.h"
#include "tests/vault/rig.h"

static uint8_t *is_counted;
static uint32_t counted;
static uint64_t owner;
static uint64_t pages_due;
static int64_t marks_due;

static void count(uint32_t block)
{
    CHECK(block >= VAULT_HEADERS && block < rig.vault->summary.end && !is_counted[block]);
    is_counted[block] = true;
    counted++;
}

static void count_item(const struct vault_item *item)
{
    switch (item->key.group % VAULT_KINDS) {
    case VAULT_KIND_INODE:
        CHECK(pages_due == 0);
        owner = item->key.group / VAULT_KINDS;
        pages_due = item->value.record.pages;
        marks_due += item->value.record.links == 0 || item->value.record.is_cut;
        break;
    case VAULT_KIND_MARK:
        marks_due--;
        return;
    case VAULT_KIND_PAGE:
        pages_due--;
        count(item->value.pointer.block);
        break;
    default:
        break;
    }
    CHECK(item->key.group / VAULT_KINDS == owner);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void count_node(const struct vault_pointer *pointer, uint64_t level)
{
    struct vault_cached *cached;

    OK(vault_load_node(rig.vault, pointer, level, &cached));
    count(pointer->block);

    const struct vault_node node = cached->node;

    for (size_t i = 0; i < node.count; i++)
        if (level > 0)
            count_node(&node.items[i].value.pointer, level - 1);
        else
            count_item(&node.items[i]);
}

void audit(void)
{
    struct vault *vault = rig.vault;
    const struct vault_summary *summary = &vault->summary;
    struct vault_pointer list = summary->first_list;

    is_counted = calloc(summary->end, 1);
    CHECK(is_counted);
    counted = VAULT_HEADERS;
    count_node(&summary->root, summary->height - 1);
    for (uint32_t i = 0; i < summary->free_count; i++)
        count(vault->free[i]);
    for (uint32_t i = 0; i < vault->retired_count; i++)
        count(vault->retired[i]);
    for (uint32_t i = 0; i < summary->list_count; i++, list = vault->scratch.list.next) {
        count(list.block);
        OK(vault_read_block(vault, &list, &vault->scratch));
        for (size_t j = 0; j < VAULT_LIST_FREE; j++)
            count(vault->scratch.list.free[j]);
    }
    CHECK(counted == summary->end && pages_due == 0 && marks_due == 0);
    free(is_counted);
}
