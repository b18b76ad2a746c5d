/* SPDX-License-Identifier: BSD-2-Clause */
/* Where a bundle's files come from. Each goes in at `place`, over what is there already. */
#ifndef CLI_BUNDLE_SOURCES_H
#define CLI_BUNDLE_SOURCES_H

#include <stdio.h>

#include "cli/bundle/files.h"

struct import {
    struct files *files;
    /* For messages. */
    const char *name;
    /* Empty for the root. */
    const char *place;
    /* May be NULL. */
    bool (*is_unwanted)(const char *path, bool is_folder);
    size_t special_count;
};

/* `output` is left out, so that a bundle made inside the folder does not go into the next one. */
void import_folder(struct import *import, const char *output);

/* The name may be "-", and the file may be compressed. */
void import_tar_file(struct import *import);
/* Reads the stream to its end. Gives NULL, or a whole message. */
char *import_tar(struct import *import, FILE *stream);

/* Allocated text in which no character can steer a terminal or end a line. */
char *printable(const char *text);

#endif
