/* SPDX-License-Identifier: BSD-2-Clause */
/* A bundle as a file of the host. */
#ifndef LIB_BUNDLE_FILE_H
#define LIB_BUNDLE_FILE_H

#include "lib/bundle/tree.h"

/* Checks the header against the file's size. A problem reads well after the file's name. */
bool bundle_file_read_header(int file, struct bundle_header *header, const char **problem);
/* Fills in the root, and the levels that follow the image in `blocks` and are still zero. */
void bundle_write_tree(struct bundle_header *header, uint8_t *blocks);

#endif
