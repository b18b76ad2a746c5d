/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* /dev/keystone_enclave, which exists if the module is loaded with keystone=1. */
#ifndef DRIVER_KEYSTONE_DEVICE_H
#define DRIVER_KEYSTONE_DEVICE_H

int keystone_device_add(void);
void keystone_device_remove(void);

#endif
