/* SPDX-License-Identifier: BSD-2-Clause */
/* The folders that an enclave may reach, and the only way from its paths to this machine's files.
 */
#ifndef SDK_RELEASE1_GRANTS_H
#define SDK_RELEASE1_GRANTS_H

#include <sys/types.h>

#include "sdk/failure.h"
#include "sdk/release1/protocol.h"

struct grant {
    char *path;
    int folder; /* -1: only the way to this path may be seen */
};

struct grants {
    struct grant *list;
    size_t count;
    char working_folder[PATH_SIZE];
};

/* A folder above a grant, a measured file or the working folder: it exists, but has no content. */
#define GRANTS_PASSAGE (-0x1000)

bool grants_open(struct grants *grants, const struct dorami_options *options,
                 struct dorami_error *error);
void grants_close(struct grants *grants);

/* Each of these gives a descriptor, a negative errno or GRANTS_PASSAGE. */
int grants_open_path(const struct grants *grants, const char *path, int flags, mode_t mode);
/* The folder that holds the last part of a path; `name` then points to that part. */
int grants_open_parent(const struct grants *grants, const char *path, const char **name);

#endif
