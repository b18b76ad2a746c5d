/* SPDX-License-Identifier: BSD-2-Clause */
/* The device that carries the frames: a virtio port, or a serial port where there is no virtio. */
#ifndef GUEST_LINE_H
#define GUEST_LINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Gives a descriptor to read from, or -1. Both functions set errno on failure. */
int line_open(const char *device);
bool line_write(const uint8_t *bytes, size_t size);

#endif
