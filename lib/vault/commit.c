/* SPDX-License-Identifier: BSD-2-Clause */
/* When changes reach the storage. */
#include "lib/vault/state.h"

/* A rename alters up to nine paths and splits along two. The rest is for a page and a list. */
#define BLOCKS_PER_LEVEL 12
/* More than one change adds for good, with what a taller tree needs besides. */
#define KEPT_FOR_REMOVALS 32

enum vault_status vault_sync(struct vault *vault)
{
    if (vault->failure != VAULT_OK || !vault->is_changed)
        return vault->failure;
    VAULT_TRY(vault_write_nodes(vault));
    vault_settle_space(vault);
    VAULT_TRY(vault->failure);
    /* No second try: a host may forget the writes that a failed sync has lost. */
    vault_require(vault, vault_write_headers(vault));
    vault->is_changed = false;
    return vault->failure;
}

static enum vault_status free_retired_blocks(struct vault *vault)
{
    vault->is_changed = true;
    return vault_sync(vault);
}

enum vault_status vault_begin(struct vault *vault, enum vault_purpose purpose)
{
    uint32_t most = BLOCKS_PER_LEVEL * (vault->summary.height + 1);
    uint32_t needed = most + VAULT_LISTS_MAX + (purpose == VAULT_TO_ADD ? KEPT_FOR_REMOVALS : 0);

    VAULT_TRY(vault->failure);
    if (vault->retired_count + 2 * most > VAULT_RETIRED_MAX)
        VAULT_TRY(free_retired_blocks(vault));
    if (vault->dirty_count + most + VAULT_HEIGHT_MAX >= vault->setup.cache_size)
        VAULT_TRY(vault_write_nodes(vault));

    enum vault_status status = vault_provide(vault, needed);

    if (status != VAULT_FULL || vault->retired_count == 0)
        return status;
    VAULT_TRY(free_retired_blocks(vault));
    return vault_provide(vault, needed);
}

enum vault_status vault_make_room(struct vault *vault)
{
    return vault_begin(vault, VAULT_TO_ADD);
}
