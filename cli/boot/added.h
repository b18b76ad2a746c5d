/* SPDX-License-Identifier: BSD-2-Clause */
/* What `--add` puts into the guest's /root. */
#ifndef CLI_BOOT_ADDED_H
#define CLI_BOOT_ADDED_H

#include <sys/stat.h>

#include "cli/boot/request.h"

#define ADDED_SIZE_MAX (1024 * MIB)

struct added_file {
    const char *name; /* in the guest, from /root on */
    const char *path; /* on this machine */
    struct stat status;
};

/* Files, folders and links. Each name is there once, and after its folder. */
struct added {
    struct added_file *files;
    size_t count;
};

/* Refuses what cannot be read, would not fit, or would take another's name. */
struct added added_collect(const struct request *request);

#endif
