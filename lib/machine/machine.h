/* SPDX-License-Identifier: BSD-2-Clause */
/* A machine, as its device tree describes it. The loader and the `dorami` command both read it. */
#ifndef LIB_MACHINE_MACHINE_H
#define LIB_MACHINE_MACHINE_H

#include "lib/compartment_view.h"

/* An address is 0 where the machine has no such register. */
struct machine_hart {
    uint64_t id;
    uint64_t controller; /* the phandle by which devices name it */
    uint64_t doorbell;
    uint64_t deadline;
    uint64_t clock;
};

struct machine {
    unsigned core_count; /* those with no supervisor mode too */
    unsigned hart_count;
    struct machine_hart harts[HARTS_MAX];
    struct range ram[RAM_RANGES_MAX];
    struct range machine_devices[MACHINE_DEVICES_MAX];
    struct range default_grants[IMAGE_GRANTS_MAX];
};

/* The user of these functions defines it. Formats keep to %s, %lu and %lx. */
_Noreturn void machine_refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The node of the console, or a negative number. */
int machine_console(const void *tree);

/* Fills a zeroed machine from a tree that has passed fdt_check_full. */
void machine_read(struct machine *machine, const void *tree);

/* Parts of machine_read. */
void machine_read_devices(struct machine *machine, const void *tree);
void machine_add_range(struct range *list, size_t capacity, struct range range, const char *what);

/* The image's grants for a compartment, or the defaults for a firmware that has none. */
const struct range *machine_grants(const struct machine *machine, const struct image_config *config,
                                   unsigned compartment);

/* Refuses grants that overlap, that are not devices, or that PMP cannot hold. */
void machine_compartment_view(struct view *view, const struct machine *machine,
                              const struct view_basis *basis, const struct image_header *header,
                              unsigned compartment);

#endif
