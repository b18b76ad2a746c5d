/* SPDX-License-Identifier: BSD-2-Clause */
/* The bytes that a pasted text spells. */
#ifndef CLI_PASTED_READING_H
#define CLI_PASTED_READING_H

#include "cli/pasted/text.h"

/* It says which field to take from the output of another command. */
enum value_kind {
    VALUE_BYTES,
    VALUE_DEVICE_KEY,
    VALUE_AUTHOR_KEY,
    VALUE_MONITOR,
    VALUE_ENCLAVE
};

enum value_form {
    FORM_ANY,
    FORM_HEX,
    FORM_BASE64,
    FORM_RAW,
    FORM_TEXT,
    FORMS
};

struct reading {
    struct blob value;
    enum value_form form;
    const char *problem; /* completes "NAME ..."; NULL if there is a value */
    bool omits_words;    /* a comment, a label, a file's name or other fields stood beside it */
};

/* 0 if any will do. */
size_t reading_size(enum value_kind kind);

/* `form` is FORM_HEX, FORM_BASE64, or FORM_ANY for whichever of the two it looks like. */
struct reading reading_of(const struct text *text, enum value_kind kind, enum value_form form);

#endif
