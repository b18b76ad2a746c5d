/* SPDX-License-Identifier: BSD-2-Clause */
/* The bundle of --root, as a file system. */
#ifndef RUNTIME_SYSTEMS_BUNDLE_H
#define RUNTIME_SYSTEMS_BUNDLE_H

#include "runtime/files/node.h"

/* Its top folder, or NULL for want of memory. */
struct node *bundle_root(void);

#endif
