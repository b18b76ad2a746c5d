/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef RUNTIME_BASE_COPY_H
#define RUNTIME_BASE_COPY_H

#include <stddef.h>

/* memcpy for any alignment, but gives the size. It may read the whole words that hold the source.
 */
size_t copy_bytes(void *to, const void *from, size_t size);

#endif
