/* SPDX-License-Identifier: BSD-2-Clause */
/* A vault on a disk in memory, which counts its use and fails on request. */
#ifndef TESTS_VAULT_RIG_H
#define TESTS_VAULT_RIG_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/vault/vault.h"

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);                        \
            abort();                                                                               \
        }                                                                                          \
    } while (0)
#define OK(call) CHECK((call) == VAULT_OK)

#define SYNC_EVENT UINT32_MAX

struct disk {
    /* Stored without their last zeros, so that a large vault under the plain cipher fits. */
    struct stored_block **blocks;
    uint32_t size;
};

struct rig {
    struct vault *vault;
    struct disk disk;
    uint64_t version;
    struct vault_marks marks;
    uint8_t device; /* goes into every key */
    bool has_no_random;

    /* Each limit is off at 0. */
    uint32_t capacity;
    /* Counts writes, reservations and syncs. The writes that fail are torn. */
    uint64_t first_fault;
    uint64_t fault_count;
    uint64_t failing_read;

    uint64_t requests;
    uint64_t reads;
    uint64_t writes;
    uint64_t syncs;
    /* Hears of each write and each sync. */
    void (*listener)(uint32_t block, const void *bytes);
};

extern struct rig rig;

/* Zeros past the end. */
void disk_get(const struct disk *disk, uint32_t block, void *to);
void disk_put(struct disk *disk, uint32_t block, const void *from);
void disk_resize(struct disk *disk, uint32_t size);
void disk_copy(struct disk *to, const struct disk *from);

/* Empties the disk first. */
enum vault_status rig_format(void);
/* Drops whatever was open, unsynced. */
enum vault_status rig_open(void);
uint64_t rig_create(uint64_t folder, const char *name, uint32_t type);
uint64_t rig_find(uint64_t folder, const char *name);

/* Checks that each block is in use or free, exactly once, and that no item is left over. */
void audit(void);

#endif
