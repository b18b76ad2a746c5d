/* SPDX-License-Identifier: BSD-2-Clause */
/* What the host payloads of this folder share. */
#ifndef TESTS_CONTAINMENT_SCENE_H
#define TESTS_CONTAINMENT_SCENE_H

#include "monitor/keystone.h"
#include "tests/bare/bare.h"
#include "tests/containment/puppet.h"

/* As in hostile.py. The Keystone enclave's place is no power of two, and so takes two entries. */
#define SHARED_PAGE     SPARE_RAM
#define OTHER_SHARED    (SPARE_RAM + 2UL * PAGE_SIZE)
#define KEYSTONE_SHARED (SPARE_RAM + 4UL * PAGE_SIZE)
#define KEYSTONE_MEMORY 0x84001000UL
#define OTHER_ENCLAVE   (POOL + 0x100000)

/* QEMU's timer counts at 10 MHz. */
#define MILLISECOND 10000UL

enum {
    HSM_START,
    HSM_STOP,
    HSM_SUSPEND = 3
};

#define puppet(function, ...) sbi(PUPPET_EXTENSION, function, __VA_ARGS__)
#define pool(function, ...)   sbi(DORAMI_SBI_EXTENSION, function, __VA_ARGS__)

/* The last byte of each is free for an index. No image holds either. */
uint64_t host_secret(void);
uint64_t enclave_secret(void);

void give_pool(void);
uint64_t keystone_make(enclave_program *program);

uint64_t other_hart(void);
void set_timer(uint64_t milliseconds);
void delay(uint64_t milliseconds);

#endif
