/* SPDX-License-Identifier: BSD-2-Clause */
/* Nested output that prints as indented text or as JSON. A name is NULL inside a list. */
#ifndef CLI_IMAGE_OUTLINE_H
#define CLI_IMAGE_OUTLINE_H

#include "cli/cli.h"
#include "lib/range.h"

enum outline_shape {
    OUTLINE_RECORD,
    OUTLINE_LIST,
    OUTLINE_ROW, /* a record whose values share one line of text */
};

/* Opens the outermost record, which outline_close ends like any other. */
void outline_begin(bool json);
void outline_open(const char *name, enum outline_shape shape);
void outline_close(void);

/* In text, trailing spaces pad a column; JSON drops them. */
void outline_text(const char *name, const char *format, ...) __attribute__((format(printf, 2, 3)));
void outline_number(const char *name, uint64_t number);
void outline_flag(const char *name, bool flag);
void outline_hex(const char *name, const uint8_t *bytes, size_t size);
/* The start and end of a range, in the open row; and a list of the ranges that are not empty. */
void outline_bounds(uint64_t start, uint64_t end);
void outline_ranges(const char *name, const struct range *ranges, size_t count);

#endif
