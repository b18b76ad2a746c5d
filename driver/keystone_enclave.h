/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/*
 * The life of a Keystone enclave in the pool. Its host expects to fill the memory through mmap, but
 * Linux cannot touch the pool: so the host fills ordinary pages, and the monitor copies them in.
 * The caller keeps these functions from overlapping.
 */
#ifndef DRIVER_KEYSTONE_ENCLAVE_H
#define DRIVER_KEYSTONE_ENCLAVE_H

#include "enclave.h"
#include "window.h"

/* The argument of every ioctl but the two that run. Addresses are physical. */
struct keystone_layout {
    u64 handle;
    u64 least_pages;
    u64 shared_size;
    u64 runtime;
    u64 application;
    u64 free;
    u64 ignored;
    u64 base;
    u64 memory_size;
    u64 shared_base;
};

struct keystone_turn {
    u64 handle;
    u64 status;
    u64 value;
};

enum keystone_stage {
    KEYSTONE_ABSENT,
    KEYSTONE_FILLING, /* the monitor does not know of it yet */
    KEYSTONE_FRESH,
    KEYSTONE_STARTED,
};

struct keystone_enclave {
    enum keystone_stage stage;
    struct enclave enclave;
    struct window window;
};

bool keystone_monitor_is_able(void);

/* Each of these three changes nothing when it fails. */
int keystone_take_memory(struct keystone_enclave *keystone, struct keystone_layout *layout);
int keystone_take_shared(struct keystone_enclave *keystone, struct keystone_layout *layout);
int keystone_finalize(struct keystone_enclave *keystone, const struct keystone_layout *layout);

/* Lasts until the enclave stops or Linux has an interrupt to take. */
int keystone_take_turn(struct keystone_enclave *keystone, struct keystone_turn *turn, bool first);

/* At any stage. */
void keystone_destroy(struct keystone_enclave *keystone);

#endif
