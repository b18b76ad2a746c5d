/* SPDX-License-Identifier: BSD-2-Clause */
/* The options of `dorami pack` for CSRs, and its list of the vendor's CSRs in a firmware. */
#ifndef CLI_IMAGE_PACK_CSRS_H
#define CLI_IMAGE_PACK_CSRS_H

#include "cli/adapter/adapter.h"

/* `text` is N or N-M, or several of them with commas between. */
void pack_csrs_shadow(struct csr_options *options, const char *text);
void pack_csrs_allow(struct csr_options *options, const char *text);

/* Puts the allowed CSRs in the settings, in one form however the options were written. */
void pack_csrs_settle(struct settings *settings, const struct csr_options *options);

/* Warns of allowed CSRs, and of a range that the firmware never uses. */
void pack_csrs_warn(const struct csr_options *options, const struct adaptation *firmware);

/* Adds a list to the open record. */
void pack_csrs_report(const struct adaptation *result);

#endif
