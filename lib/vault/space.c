/* SPDX-License-Identifier: BSD-2-Clause */
/* Free blocks form a stack. Its top is in memory and in the header, the rest in a chain of lists.
 */
#include "lib/vault/state.h"

#define GROWTH 256

uint64_t vault_free_blocks(const struct vault *vault)
{
    return (uint64_t)vault->summary.list_count * VAULT_LIST_FREE + vault->summary.free_count +
           vault->retired_count;
}

static enum vault_status load_list(struct vault *vault)
{
    struct vault_summary *summary = &vault->summary;
    const struct vault_list *list = &vault->scratch.list;

    VAULT_TRY(vault_read_block(vault, &summary->first_list, &vault->scratch));
    vault_retire_block(vault, summary->first_list.block);
    memcpy(vault->free + summary->free_count, list->free, sizeof(list->free));
    summary->free_count += VAULT_LIST_FREE;
    summary->first_list = list->next;
    summary->list_count--;
    return vault->failure;
}

static enum vault_status grow(struct vault *vault, uint32_t count)
{
    if (count > UINT32_MAX - vault->reserved_end)
        return VAULT_FULL;
    VAULT_TRY(vault_outcome(
        vault->setup.services->reserve(vault->setup.context, vault->reserved_end, count)));
    vault->reserved_end += count;
    return VAULT_OK;
}

enum vault_status vault_provide(struct vault *vault, uint32_t count)
{
    const struct vault_summary *summary = &vault->summary;

    if (summary->free_count < count && summary->list_count > 0)
        return load_list(vault);

    uint32_t ready = summary->free_count + (vault->reserved_end - summary->end);

    if (ready >= count || grow(vault, count - ready + GROWTH) == VAULT_OK)
        return VAULT_OK;
    return grow(vault, count - ready);
}

uint32_t vault_take_block(struct vault *vault)
{
    struct vault_summary *summary = &vault->summary;

    if (summary->free_count == 0 && summary->end == vault->reserved_end) {
        vault_require(vault, VAULT_FULL);
        return 0;
    }

    uint32_t block = summary->free_count > 0 ? vault->free[--summary->free_count] : summary->end++;

    if (block < VAULT_HEADERS || block >= summary->end)
        vault_require(vault, VAULT_DAMAGED);
    return block;
}

void vault_return_block(struct vault *vault, uint32_t block)
{
    vault->free[vault->summary.free_count++] = block;
}

void vault_retire_block(struct vault *vault, uint32_t block)
{
    if (vault_require(vault, vault->retired_count < VAULT_RETIRED_MAX ? VAULT_OK : VAULT_FULL))
        vault->retired[vault->retired_count++] = block;
}

static void store_list(struct vault *vault, uint32_t block, const uint32_t *free)
{
    struct vault_summary *summary = &vault->summary;

    memset(&vault->scratch, 0, sizeof(vault->scratch));
    vault->scratch.list.next = summary->first_list;
    memcpy(vault->scratch.list.free, free, sizeof(vault->scratch.list.free));
    summary->first_list.block = block;
    summary->list_count++;
    vault_require(vault, vault_write_block(vault, &summary->first_list, &vault->scratch));
}

void vault_settle_space(struct vault *vault)
{
    struct vault_summary *summary = &vault->summary;
    uint32_t places[VAULT_LISTS_MAX];
    uint32_t lists = 0;

    /* The lists' own blocks are taken first, since a retired one may not be written yet. */
    while (summary->free_count + vault->retired_count > VAULT_HEADER_FREE + lists * VAULT_LIST_FREE)
        places[lists++] = vault_take_block(vault);
    /* Backwards, so that a file's blocks are taken again in their order. */
    while (vault->retired_count > 0)
        vault->free[summary->free_count++] = vault->retired[--vault->retired_count];
    for (uint32_t i = 0; i < lists; i++)
        store_list(vault, places[i], vault->free + i * VAULT_LIST_FREE);
    summary->free_count -= lists * VAULT_LIST_FREE;
    for (uint32_t i = 0; lists > 0 && i < summary->free_count; i++)
        vault->free[i] = vault->free[lists * VAULT_LIST_FREE + i];
}
