/* SPDX-License-Identifier: BSD-2-Clause */
/* The devices that the runtime serves itself. */
#ifndef RUNTIME_KINDS_DEVICES_H
#define RUNTIME_KINDS_DEVICES_H

#include "runtime/files/file.h"

/* Linux's minor numbers, under major 1. */
enum memory_device {
    DEVICE_NULL = 3,
    DEVICE_ZERO = 5,
    DEVICE_FULL = 7,
    DEVICE_RANDOM = 8,
    DEVICE_URANDOM = 9
};

struct node *device_node(enum memory_device device);
bool device_is_zero(const struct file *file);
/* Gives -EIO on a machine with no entropy source. */
long device_give_random(struct io *io);

#endif
