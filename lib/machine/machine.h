/* SPDX-License-Identifier: BSD-2-Clause */
/* A machine, as its device tree describes it. The loader and the `dorami` command both read it. */
#ifndef LIB_MACHINE_MACHINE_H
#define LIB_MACHINE_MACHINE_H

#include "lib/formats/settings.h"
#include "lib/machine/tree.h"
#include "lib/views/compartment_view.h"

#define RESERVED_RANGES_MAX 32

/* An address is 0 where the machine has no such register. */
struct machine_hart {
    uint64_t id;
    uint64_t controller; /* the phandle by which devices name it */
    uint64_t doorbell;
    uint64_t deadline;
    uint64_t clock;
};

struct machine {
    const void *tree; /* has passed fdt_check_full */
    const struct settings *settings;
    unsigned core_count; /* those with no supervisor mode too */
    unsigned hart_count;
    struct machine_hart harts[HARTS_MAX];
    enum device_role tlb_erratum; /* the worst of any node */
    uint64_t flush_block;         /* the least over all harts; 0 if one does not say */
    uint64_t zero_block;
    struct range ram[RAM_RANGES_MAX];
    struct range reserved[RESERVED_RANGES_MAX];
    struct range hidden[HIDDEN_MAX];
    struct range default_grants[IMAGE_GRANTS_MAX];
};

/* The functions below take a machine whose tree and settings are set. */

/* A node's row in the settings; an empty one if it has none. */
const struct known_device *machine_identify(const struct machine *machine, int node);

/* The node of the console, or a negative number. */
int machine_console(const struct machine *machine);

/* Whether a node, if it has registers, is one that the DMA guard must close. */
bool machine_is_loose_master(const struct machine *machine, int node);

/* Fills in the rest, which is zero. */
void machine_read(struct machine *machine, bool guard_dma);

/* Parts of machine_read. */
void machine_read_devices(struct machine *machine);
void machine_hide_bus_masters(struct machine *machine);
void machine_add_range(struct range *list, size_t capacity, struct range range, const char *what);

/* The image's grants for a compartment, or the defaults for a firmware that has none. */
const struct range *machine_grants(const struct machine *machine, const struct image_config *config,
                                   unsigned compartment);

/* Refuses grants that overlap, that are not devices, or that PMP cannot hold. */
void machine_compartment_view(struct view *view, const struct machine *machine,
                              const struct view_basis *basis, const struct image_header *header,
                              unsigned compartment);

/* Refuses a machine on which PMP cannot hide all that it must, and the pool. */
void machine_host_view(struct host_view *view, const struct view_basis *basis, struct range pool);

#endif
