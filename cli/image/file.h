/* SPDX-License-Identifier: BSD-2-Clause */
/* Images as files. */
#ifndef CLI_IMAGE_FILE_H
#define CLI_IMAGE_FILE_H

#include "cli/cli.h"
#include "lib/formats/image.h"

bool image_file_has_magic(struct blob file);

/* For a file without the magic, before it is taken for plain firmware or code. */
void image_file_refuse_damaged_start(const char *path, struct blob file);

/* Refuses, by name, all but a sound image. */
const struct image_header *image_file_open(const char *path, struct blob file);

#endif
