/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef RUNTIME_FILES_STATUS_H
#define RUNTIME_FILES_STATUS_H

#include "runtime/files/path.h"

/* 0 if the target is a folder, or an errno. */
long status_require_folder(const struct target *target);

#endif
