/* SPDX-License-Identifier: BSD-2-Clause */
/* What the loader tells the monitor. It lies among the monitor's code, read-only after boot. */
#ifndef MONITOR_PLATFORM_H
#define MONITOR_PLATFORM_H

#include "lib/image.h"
#include "lib/view.h"
#include "monitor/offsets.h"

/* Every hart has the same features. */
struct features {
    bool stateen;
    bool aia;
    bool time; /* the time CSR */
    bool sstc;
    bool hypervisor;
    bool vector;
    bool envcfg;
    bool zbb;
};

/* A UART takes a byte when (status & ready_mask) == ready. */
struct uart {
    uint64_t data;
    uint64_t status;
    uint32_t ready_mask;
    uint32_t ready;
    bool word_access;
};

struct compartment {
    struct view view;
    uint64_t port;
    uint32_t extensions[IMAGE_EXTENSIONS_MAX];
};

struct platform {
    struct features has;
    bool forward_all;
    unsigned hart_count;
    unsigned compartment_count;
    uint64_t monitor_config; /* pmpcfg0 with the monitor alone open */
    uint64_t next_stage;
    uint64_t boot_options;
    uint64_t host_tree;
    uint64_t firmware_tree;
    struct uart uart;
    struct view_basis basis;
    struct range ram[RAM_RANGES_MAX];
    struct compartment compartments[COMPARTMENTS_MAX];
};

_Static_assert(offsetof(struct platform, has.vector) == PLATFORM_HAS_VECTOR, "see offsets.h");

extern struct platform platform;

/* Whether a range is whole pages of RAM outside the window. */
bool platform_is_host_ram(struct range range);

#endif
