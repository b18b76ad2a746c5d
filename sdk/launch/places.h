/* SPDX-License-Identifier: BSD-2-Clause */
/* Where an enclave shows its granted folders and its vault. */
#ifndef SDK_LAUNCH_PLACES_H
#define SDK_LAUNCH_PLACES_H

#include <limits.h>

#include "sdk/launch/launch.h"

/* The working folder of an enclave whose host may not name it. */
const char *places_working_folder(const struct dorami_options *options);

/*
 * Fills in the image's grants, with each folder before those inside it. `true_names` adds for each
 * the place that it has on this machine once links are followed.
 */
bool places_of_grants(struct launch_image *image, const struct dorami_options *options,
                      const char *working_folder, bool true_names, struct dorami_error *error);

/* The image has its grants. */
bool places_of_vault(char place[PATH_MAX], const struct launch_image *image,
                     const struct dorami_options *options, struct dorami_error *error);

#endif
