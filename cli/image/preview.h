/* SPDX-License-Identifier: BSD-2-Clause */
/* What the loader will make of an image on a given machine, worked out by the loader's own code. */
#ifndef CLI_IMAGE_PREVIEW_H
#define CLI_IMAGE_PREVIEW_H

#include "lib/machine/machine.h"

struct preview {
    struct machine machine;
    struct view_basis basis;
    struct view compartments[COMPARTMENTS_MAX];
};

/* With no tree, the machine is that of `dorami boot`. Refuses what the loader would refuse. */
void preview_make(struct preview *preview, const struct image_header *header,
                  const char *tree_path);

#endif
