/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
#ifndef DRIVER_CUSTOM_H
#define DRIVER_CUSTOM_H

#include <dorami/ioctl.h>

/* Serves DORAMI_IOCTL_CALL. */
long custom_call(struct dorami_ioctl_call __user *argument);

#endif
