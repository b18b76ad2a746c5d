/* SPDX-License-Identifier: BSD-2-Clause */
/* Comparing, reading and writing text. */
#ifndef RUNTIME_BASE_TEXT_H
#define RUNTIME_BASE_TEXT_H

#include "runtime/base/linux.h"

/* `length` counts on past the capacity, so that a writer can learn how much room it needs. */
struct text {
    char *bytes;
    size_t capacity;
    size_t length;
};

/* Knows %s, %c, %%, and %d, %u, %o and %x with a width and an l. Ends the text if there is room. */
void text_add(struct text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool text_equals(const char *left, const char *right);
bool text_is_dots(const char *name);
/* The value of a decimal number as Linux writes it, up to INT32_MAX; else -1. */
long text_number(const char *digits);
/* The string after the next `count` of a row. */
const char *text_skip(const char *strings, size_t count);

#endif
