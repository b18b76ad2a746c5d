/* SPDX-License-Identifier: BSD-2-Clause */
/* What the host's file holds, little-endian. docs/vaults.md gives the reasons. */
#ifndef LIB_VAULT_FORMAT_H
#define LIB_VAULT_FORMAT_H

#include "lib/vault/cipher.h"

#define VAULT_MAGIC  0x562D494D41524F44 /* "DORAMI-V" */
#define VAULT_FORMAT 1

enum {
    VAULT_HEADERS = 2,
    VAULT_HEADER_FREE = 966,
    VAULT_LIST_FREE = 512,
    VAULT_NODE_ITEMS = 51,
    VAULT_HEIGHT_MAX = 8,
    VAULT_VALUE_SIZE = 64,
    /* The low bits of an entry's index count the items that its name takes. */
    VAULT_ENTRY_PARTS = 8
};

/* The only way to read a block. Its key encrypts nothing else, ever. */
struct vault_pointer {
    uint8_t key[VAULT_KEY_SIZE];
    uint8_t tag[VAULT_TAG_SIZE];
    uint32_t block;
    uint32_t unused;
};

struct vault_summary {
    uint64_t generation;
    uint64_t last_number;
    uint8_t name_key[VAULT_HASH_KEY_SIZE];
    struct vault_pointer root;
    struct vault_pointer first_list;
    uint32_t height;
    uint32_t end; /* no block from here on is in use */
    uint32_t list_count;
    uint32_t free_count;
};

/* Every format keeps the magic, the format and the checksum in these places. */
struct vault_header {
    struct {
        uint64_t magic;
        uint64_t format;
        uint64_t version;
        struct vault_nonce {
            uint8_t random[VAULT_NONCE_SIZE - sizeof(struct vault_marks)];
            struct vault_marks marks;
        } nonce;
    } plain;
    uint8_t tag[VAULT_TAG_SIZE];
    struct {
        struct vault_summary summary;
        uint32_t free[VAULT_HEADER_FREE];
    } secret;
    /* Guards nothing. It tells a torn header from one that is not ours to open. */
    uint64_t checksum;
};

struct vault_list {
    struct vault_pointer next;
    uint32_t free[VAULT_LIST_FREE];
};

enum vault_kind {
    VAULT_KIND_INODE,
    VAULT_KIND_PAGE,
    VAULT_KIND_ENTRY,
    /* Of number 0. The index is an inode that has no links or is cut, for opening to clear up. */
    VAULT_KIND_MARK,
    VAULT_KINDS
};

struct vault_key {
    uint64_t group; /* number * VAULT_KINDS + kind */
    uint64_t index;
};

struct vault_record {
    uint16_t mode;
    uint16_t is_cut; /* pages past the end have yet to be freed */
    uint32_t links;
    uint32_t user;
    uint32_t group;
    uint64_t size;
    uint64_t pages;
    uint64_t parent; /* of a folder */
    int64_t accessed;
    int64_t modified;
    int64_t changed;
};

/* Stored in as many values as its name needs. */
struct vault_name {
    uint64_t number;
    uint8_t type; /* as in d_type */
    uint8_t length;
    char text[5 * VAULT_VALUE_SIZE - 10];
};

struct vault_item {
    struct vault_key key;
    union vault_value {
        struct vault_pointer pointer;
        struct vault_record record;
        uint8_t bytes[VAULT_VALUE_SIZE];
    } value;
};

/* Above the leaves, at level 0, each item points to a node, and the first key counts as least. */
struct vault_node {
    uint64_t level;
    uint64_t count;
    struct vault_item items[VAULT_NODE_ITEMS];
};

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "structures are stored as they are");
_Static_assert(sizeof(struct vault_header) == VAULT_BLOCK_SIZE, "a header fills its block");
_Static_assert(sizeof(struct vault_node) == VAULT_BLOCK_SIZE, "a node fills its block");
_Static_assert(sizeof(struct vault_record) == VAULT_VALUE_SIZE, "a record fills its value");

#endif
