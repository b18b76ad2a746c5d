/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* The memory that the device tree reserves for enclaves. Linux allots it but cannot touch it. */
#ifndef DRIVER_POOL_H
#define DRIVER_POOL_H

#include <dorami/ioctl.h>

/* Finds the pool and hands it to the monitor. */
int pool_open(void);
void pool_close(void);

/* Room for one enclave of this size and for the monitor's record of it, or 0. */
phys_addr_t pool_take(u64 memory_size, u64 alignment);
void pool_give_back(phys_addr_t base, u64 memory_size);

void pool_describe(struct dorami_ioctl_info *info);

#endif
