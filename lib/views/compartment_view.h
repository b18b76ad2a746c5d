/* SPDX-License-Identifier: BSD-2-Clause */
/* A compartment's view. The loader computes it once; the monitor only loads it. */
#ifndef LIB_VIEWS_COMPARTMENT_VIEW_H
#define LIB_VIEWS_COMPARTMENT_VIEW_H

#include "lib/formats/image.h"
#include "lib/views/view.h"

/* Its own code and data, and the grants (which may be empty). False if entries run out. */
bool view_for_compartment(struct view *view, const struct view_basis *basis,
                          const struct image_place *place,
                          const struct range grants[IMAGE_GRANTS_MAX]);

#endif
