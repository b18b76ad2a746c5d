/* SPDX-License-Identifier: BSD-2-Clause */
/* What the loader tells the monitor. It lies among the monitor's code, read-only after boot. */
#ifndef MONITOR_PLATFORM_H
#define MONITOR_PLATFORM_H

#include "lib/formats/image.h"
#include "lib/views/view.h"
#include "monitor/offsets.h"

/* What the loader finds by probing. Every hart has the same; the structure has no padding. */
struct features {
    uint64_t vector_bytes; /* 0 without V */
    bool time;             /* the time CSR */
    bool sstc;
    bool hypervisor;
    bool envcfg;
    bool countinhibit;
    bool stateen;
    bool aia;
    bool siselect;
    bool scontext;
    bool hcontext;
    bool is_usual; /* USUAL_FEATURES and none of the five above: it has a faster switch */
    bool zbb;
    bool zicbom;
    bool zicboz;
    uint16_t pmp_entries; /* that the views use */
    uint64_t pmp_address_max;
};

/* A UART takes a byte when (status & ready_mask) == ready. `data` is 0 if there is none. */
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
    uint64_t trap_vector; /* the host's, and an enclave's */
    uint64_t world_vector;
    bool whole_fences;
    bool forward_all;
    unsigned hart_count;
    unsigned compartment_count;
    uint64_t monitor_config; /* pmpcfg0 with the monitor alone open */
    uint64_t menvcfg;        /* at boot, and in every enclave */
    uint64_t no_guests;      /* an hgatp under which every access faults */
    uint64_t flush_step;     /* bytes a cbo.flush; 0 without Zicbom */
    uint64_t zero_step;      /* likewise for cbo.zero */
    uint64_t next_stage;
    uint64_t boot_options;
    uint64_t host_tree;
    uint64_t firmware_tree;
    struct uart uart;
    struct view_basis basis;
    struct range ram[RAM_RANGES_MAX];
    struct range enclave_bounds; /* with the DMA guard, the only RAM that devices cannot reach */
    struct compartment compartments[COMPARTMENTS_MAX];
};

_Static_assert(offsetof(struct platform, has.vector_bytes) == PLATFORM_VECTORS, "see offsets.h");
_Static_assert(offsetof(struct platform, world_vector) == PLATFORM_WORLD_VECTOR, "see offsets.h");

extern struct platform platform;

/* Whether a range is whole pages of RAM outside the window and the IOMMU's tables. */
bool platform_is_host_ram(struct range range);

#endif
