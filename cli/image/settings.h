/* SPDX-License-Identifier: BSD-2-Clause */
/* An image's settings, and the text from which `dorami pack` makes their table of devices. */
#ifndef CLI_IMAGE_SETTINGS_H
#define CLI_IMAGE_SETTINGS_H

#include "lib/formats/image.h"
#include "lib/formats/settings.h"

/* Those of a sound image, or NULL if it is release 1's. */
struct settings *settings_find(const struct image_header *header);

/* What is added first counts, but passive rows come last. `source` names the row in a refusal. */
void settings_add_device(struct settings *settings, const char *source, const char *name,
                         enum device_role role);
void settings_add_file(struct settings *settings, const char *path);

#endif
