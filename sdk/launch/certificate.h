/* SPDX-License-Identifier: BSD-2-Clause */
/* The blank key and certificate that go into a launch image; see lib/certificate/layout.h. */
#ifndef SDK_LAUNCH_CERTIFICATE_H
#define SDK_LAUNCH_CERTIFICATE_H

#include "lib/certificate/layout.h"
#include "sdk/launch/input.h"

/* `files` then point into `room`. False if the name is neither a host's nor an address. */
bool certificate_make_blanks(struct input files[2], uint8_t room[CERTIFICATE_MAX], const char *name,
                             struct dorami_error *error);

#endif
