/* SPDX-License-Identifier: BSD-2-Clause */
/* What the loader will make of an image on a given machine, worked out by the loader's own code. */
#ifndef CLI_IMAGE_PREVIEW_H
#define CLI_IMAGE_PREVIEW_H

#include "lib/machine/machine.h"

struct preview {
    const char *machine_name;
    bool guard_dma;
    bool has_ram;
    struct machine machine;
    struct view_basis basis;
    struct view compartments[COMPARTMENTS_MAX];
    struct range example_pool;
    struct host_view host;
    unsigned least_entries; /* of PMP, with no Keystone enclave; 0 if there is a problem */
    char *problem;
};

/*
 * With no tree, the machine is that of `dorami boot`. False if the loader would refuse it: the
 * problem then says why, and the machine has its devices as far as they could be read.
 */
bool preview_make(struct preview *preview, const struct image_header *header,
                  const char *tree_path);

#endif
