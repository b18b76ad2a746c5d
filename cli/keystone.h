/* SPDX-License-Identifier: BSD-2-Clause */
/* Keystone's applications, which run on Eyrie and are measured together with it. */
#ifndef CLI_KEYSTONE_H
#define CLI_KEYSTONE_H

#include <dorami/report.h>

#include "cli/cli.h"

enum keystone_sign {
    KEYSTONE_NO_SIGN,
    KEYSTONE_PERHAPS, /* it could be a program for Linux too */
    KEYSTONE_SURELY
};

/* Whether the file is such an application. One that cannot be read shows no sign. */
enum keystone_sign keystone_examine(const char *path);

/* Without a runtime or a loader, takes the one that lies beside the application. */
void keystone_measure(uint8_t measurement[DORAMI_HASH_SIZE], const char *application,
                      const char *runtime, const char *loader);

#endif
