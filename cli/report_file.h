/* SPDX-License-Identifier: BSD-2-Clause */
/* What `dorami verify` is given to check: a report or a certificate, as it was saved or pasted. */
#ifndef CLI_REPORT_FILE_H
#define CLI_REPORT_FILE_H

#include "cli/cli.h"

/* Refuses a file that is neither. */
struct blob report_file_read(const char *path, bool *is_certificate);

#endif
