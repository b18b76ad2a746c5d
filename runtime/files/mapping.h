/* SPDX-License-Identifier: BSD-2-Clause */
/* Files as the sources of mappings. */
#ifndef RUNTIME_FILES_MAPPING_H
#define RUNTIME_FILES_MAPPING_H

#include "runtime/files/file.h"

/*
 * A library's relocations and symbols are code even if none of its pages is executable. An ld.so
 * gives itself away by starting with a short read of the header, for which this stands in.
 */
long mapping_read_first(struct file *file, struct io *io);
/* Gives a source with one holder, which allows what the file's flags and its origin do. */
long mapping_open(struct file *file, bool is_shared, struct source **source);
struct file *mapping_file(const struct source *source);
/* Whether a mapping may have these PROT_ bits: 0, or -EACCES and a notice. `source` may be NULL. */
long mapping_permit(const struct source *source, unsigned access);

#endif
