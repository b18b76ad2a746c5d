/* SPDX-License-Identifier: BSD-2-Clause */
/* The bytes of all files, in one temporary file that has no name. */
#ifndef CLI_BUNDLE_STORE_H
#define CLI_BUNDLE_STORE_H

#include <stdio.h>

#include "cli/bundle/files.h"

int temporary_file(void);
_Noreturn void refuse_temporary_file(int error);

/* Adds to the content of the file that was made last. */
void store_append(struct node *file, const void *bytes, size_t size);
/* Gives false if the stream ends early. */
bool store_append_stream(struct node *file, FILE *stream, uint64_t size);

struct node *store_new_file(struct files *files, const void *bytes, size_t size);

void store_read(const struct node *file, uint64_t offset, void *to, size_t size);
/* Allocated, with a zero after it that is not counted. */
struct blob store_read_all(const struct node *file);

#endif
