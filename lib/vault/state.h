/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * An open vault, and the layers below its files. Each uses only those declared before it.
 *
 * A change first reads and checks what it needs, and calls vault_begin. From then on no step gives
 * a status: one that fails sets `failure`, which ends all further work, commits above all.
 */
#ifndef LIB_VAULT_STATE_H
#define LIB_VAULT_STATE_H

#include <string.h>

#include "lib/vault/format.h"

enum {
    VAULT_BUCKETS = 1024,
    VAULT_RETIRED_MAX = 8192,
    VAULT_FREE_MAX = VAULT_HEADER_FREE + VAULT_RETIRED_MAX,
    /* That one commit may write. */
    VAULT_LISTS_MAX = VAULT_FREE_MAX / VAULT_LIST_FREE + 1
};

struct vault_cached {
    struct vault_cached *next; /* in its bucket */
    uint64_t last_use;         /* 0: it holds no node */
    uint32_t block;
    /* It has a new block, still unwritten. So have all nodes above it. */
    bool is_dirty;
    struct vault_node node;
};

struct vault {
    struct vault_setup setup;
    enum vault_status failure;
    bool is_changed;
    struct vault_summary summary;

    uint8_t header_key[VAULT_KEY_SIZE];
    uint8_t session_key[VAULT_KEY_SIZE];
    uint64_t secrets_made;
    /* The other one is known to be whole, and on the disk. */
    uint32_t spare_header;

    uint32_t reserved_end;
    uint32_t free[VAULT_FREE_MAX];
    /* Out of use, but the last commit may need them. */
    uint32_t retired[VAULT_RETIRED_MAX];
    uint32_t retired_count;

    uint64_t uses;
    uint32_t dirty_count;
    uint32_t hand; /* where the search for room goes on */
    struct vault_cached *buckets[VAULT_BUCKETS];

    /* For the work of one function at a time. */
    union {
        struct vault_header header;
        struct vault_list list;
        uint8_t bytes[VAULT_BLOCK_SIZE];
    } scratch;

    struct vault_cached cache[];
};

/* Returns from the calling function unless the status is VAULT_OK. */
#define VAULT_TRY(call)                                                                            \
    do {                                                                                           \
        enum vault_status tried = (call);                                                          \
        if (tried != VAULT_OK)                                                                     \
            return tried;                                                                          \
    } while (0)

/* Makes a status other than VAULT_OK last. Gives true if all is still well. */
static inline bool vault_require(struct vault *vault, enum vault_status status)
{
    if (vault->failure == VAULT_OK)
        vault->failure = status;
    return vault->failure == VAULT_OK;
}

/* blocks.c */

/* Limits what a service of the storage can claim. */
enum vault_status vault_outcome(enum vault_status claimed);
void vault_make_secret(struct vault *vault, void *secret, size_t size);
/* Zeroes `to` on failure. */
enum vault_status vault_read_block(struct vault *vault, const struct vault_pointer *pointer,
                                   void *to);
/* Gives the pointer, whose block is set, a new key and tag. `from` may be the scratch block. */
enum vault_status vault_write_block(struct vault *vault, struct vault_pointer *pointer,
                                    const void *from);

/* space.c */

/* Sees to it that so many blocks, at most VAULT_LIST_FREE, can be taken. */
enum vault_status vault_provide(struct vault *vault, uint32_t count);
uint32_t vault_take_block(struct vault *vault);
/* Undoes the last vault_take_block. */
void vault_return_block(struct vault *vault, uint32_t block);
void vault_retire_block(struct vault *vault, uint32_t block);
/* Frees the retired blocks, and leaves no more than a header holds. Only a commit may follow. */
void vault_settle_space(struct vault *vault);

/* nodes.c */

/* The node stays in the cache while it is dirty, or among the VAULT_HEIGHT_MAX last loaded. */
enum vault_status vault_load_node(struct vault *vault, const struct vault_pointer *pointer,
                                  uint64_t level, struct vault_cached **loaded);
/* Dirty and empty, or NULL. */
struct vault_cached *vault_new_node(struct vault *vault, uint64_t level);
/* `pointer` is the one that leads to it. */
void vault_dirty_node(struct vault *vault, struct vault_cached *cached,
                      struct vault_pointer *pointer);
void vault_delete_node(struct vault *vault, struct vault_cached *cached);
enum vault_status vault_write_nodes(struct vault *vault);

/* tree.c */

static inline struct vault_key vault_key(uint64_t number, enum vault_kind kind, uint64_t index)
{
    return (struct vault_key){number * VAULT_KINDS + kind, index};
}

static inline bool vault_key_is_less(struct vault_key left, struct vault_key right)
{
    return left.group != right.group ? left.group < right.group : left.index < right.index;
}

enum vault_status vault_get(struct vault *vault, struct vault_key key, union vault_value *value);
/* Finds the first item of the key's group, from its index on. */
enum vault_status vault_seek(struct vault *vault, struct vault_key key, struct vault_item *item);
void vault_put(struct vault *vault, struct vault_key key, const union vault_value *value);
/* The item must be there. */
void vault_remove(struct vault *vault, struct vault_key key);

/* header.c */

enum vault_status vault_make_keys(struct vault *vault);
enum vault_status vault_read_headers(struct vault *vault, uint64_t *writer);
enum vault_status vault_write_headers(struct vault *vault);

/* commit.c */

enum vault_purpose {
    VAULT_TO_ADD,
    /* May use the last blocks, so that a full vault can be emptied. */
    VAULT_TO_REMOVE
};

/* Makes room for one change, in the cache and in the storage. It may commit those before. */
enum vault_status vault_begin(struct vault *vault, enum vault_purpose purpose);

#endif
