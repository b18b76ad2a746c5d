/* SPDX-License-Identifier: BSD-2-Clause */
/* A plain model of a file system, and random steps that must do the same to it and to the vault. */
#ifndef TESTS_VAULT_MODEL_H
#define TESTS_VAULT_MODEL_H

#include "tests/vault/rig.h"

enum {
    MODEL_INODES = 96,
    MODEL_NAMES = 12,
    MODEL_PAGES = 64,
    /* Inode 0 stands for none. */
    MODEL_ROOT = 1
};

struct model_inode {
    uint64_t number; /* 0: unused */
    uint32_t mode;
    uint32_t user;
    uint64_t size;
    uint8_t children[MODEL_NAMES];
    struct model_page {
        uint16_t pattern;
        uint16_t length; /* 0: a hole */
    } pages[MODEL_PAGES];
};

struct model {
    struct model_inode inodes[MODEL_INODES];
    /* Gives a number below the bound. */
    uint32_t (*choose)(uint32_t bound);
    /* A step may fail for the disk's sake, and then must have changed nothing. */
    bool allows_faults;
    /* The disk was forged, so any result will do. */
    bool allows_anything;
    uint64_t faults;
};

extern struct model model;

/* Repeats from model_start's seed. */
uint32_t model_random(uint32_t bound);
/* For a vault that was just formatted. */
void model_start(uint64_t seed);
/* Drops what has no name, as opening does. */
void model_reopen(void);
void model_step(void);

const char *model_name(unsigned name);
/* The later pages of a file lie far apart. */
uint64_t model_index(unsigned page);
void model_fill(uint8_t bytes[VAULT_BLOCK_SIZE], struct model_page page);
unsigned model_names_of(unsigned inode);

/* Of all that a walk from the top finds: names, attributes and content. */
uint64_t digest_model(void);
enum vault_status digest_vault(uint64_t *digest);
void check_against_model(void);

#endif
