/* SPDX-License-Identifier: BSD-2-Clause */
/* From a caller's options to a launch image. */
#ifndef SDK_LAUNCH_OPTIONS_H
#define SDK_LAUNCH_OPTIONS_H

#include "sdk/launch/launch.h"

/* Checks the options, which may be those of an earlier release, and fills in the defaults. */
bool options_complete(struct dorami_options *options, const struct dorami_options *given,
                      struct dorami_error *error);
/* These take completed options. An image that was built must be freed. */
bool options_build_image(struct launch_image *image, const struct dorami_options *options,
                         struct dorami_error *error);
uint64_t options_monitor_flags(const struct dorami_options *options);

#endif
