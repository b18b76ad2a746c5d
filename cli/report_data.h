/* SPDX-License-Identifier: BSD-2-Clause */
/* A report's data, as --nonce and --data give it, and as their explicit forms do. */
#ifndef CLI_REPORT_DATA_H
#define CLI_REPORT_DATA_H

#include "cli/pasted.h"

/* Rows for a table of options. Each gives `first` plus its enum value_form. */
#define REPORT_DATA_OPTION(name, value)                                                            \
    {                                                                                              \
        name, required_argument, NULL, value                                                       \
    }
#define REPORT_DATA_OPTIONS(name, first)                                                           \
    REPORT_DATA_OPTION(name, (first) + FORM_ANY),                                                  \
        REPORT_DATA_OPTION(name "-hex", (first) + FORM_HEX),                                       \
        REPORT_DATA_OPTION(name "-base64", (first) + FORM_BASE64),                                 \
        REPORT_DATA_OPTION(name "-raw", (first) + FORM_RAW),                                       \
        REPORT_DATA_OPTION(name "-text", (first) + FORM_TEXT)

struct report_data {
    bool is_nonce;
    const char *name;
    /* What the argument could mean, the likeliest first. An explicit form has one reading. */
    struct reading readings[FORMS];
    size_t count;
    bool is_ambiguous;    /* between the first two readings */
    const char *stranger; /* why a file of text is not plain hex */
    bool is_mostly_hex;
};

struct report_data report_data_read(bool is_nonce, enum value_form form, const char *argument);

/* For a new report: the likeliest reading, with a warning where that is a guess. */
struct blob report_data_for_report(const struct report_data *data);

/*
 * The reading to hold against a report's data. A program's data has only one. Any reading of a
 * nonce will do unless it omits words, which may be the fresh part. If `decides`, nothing else is
 * wrong with the report, and an input that was likely misread is refused.
 */
struct blob report_data_to_expect(const struct report_data *data, struct blob reported,
                                  bool decides);

#endif
