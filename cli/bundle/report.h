/* SPDX-License-Identifier: BSD-2-Clause */
/* What `dorami bundle` prints. */
#ifndef CLI_BUNDLE_REPORT_H
#define CLI_BUNDLE_REPORT_H

#include "cli/bundle/image.h"

void report_summary(const struct image *image, bool as_json);

/* Both check all of the bundle first, and give the exit status. */
int report_check(const char *path, bool as_json);
int report_list(const char *path);

#endif
