/* SPDX-License-Identifier: BSD-2-Clause */
/* The vault, as a file system. lib/vault has its format, and distrusts the host for it. */
#ifndef RUNTIME_SYSTEMS_VAULT_H
#define RUNTIME_SYSTEMS_VAULT_H

#include "runtime/files/node.h"

/* Opens the vault, or makes it if the host says so. Ends the enclave if it cannot. */
struct node *vaulted_root(bool is_new);
/* Commits all that was written. Gives an errno if any of it is lost, and 0 if there is no vault. */
long vaulted_sync_all(void);

#endif
