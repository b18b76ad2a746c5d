/* SPDX-License-Identifier: BSD-2-Clause */
/* What `dorami pack` prints when it has written an image. */
#ifndef CLI_IMAGE_PACK_REPORT_H
#define CLI_IMAGE_PACK_REPORT_H

#include "cli/image/pack_request.h"

/* `results` has one for each compartment. `least_entries` is 0 if no machine was looked at. */
void pack_report(const struct pack_request *request, const struct image_header *header,
                 const struct adaptation *results, unsigned least_entries);

#endif
