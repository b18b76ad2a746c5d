/* SPDX-License-Identifier: BSD-2-Clause */
/* What an enclave expects of any root. Both warn of what will not work there. */
#ifndef CLI_BUNDLE_ENCLAVE_H
#define CLI_BUNDLE_ENCLAVE_H

#include "cli/bundle/files.h"

void enclave_add_mount_points(struct files *files);
void enclave_check_architecture(const struct files *files);

#endif
