/* SPDX-License-Identifier: BSD-2-Clause */
/* The program's memory, reached through its page tables. Each function gives 0 or -EFAULT. */
#ifndef RUNTIME_MEMORY_USER_H
#define RUNTIME_MEMORY_USER_H

#include "runtime/linux.h"

long user_read(void *to, uint64_t from, size_t size);
long user_write(uint64_t to, const void *from, size_t size);
/* Does nothing at address 0. */
long user_write_optional(uint64_t to, const void *from, size_t size);
/* Gives the length, or -ENAMETOOLONG. */
long user_read_string(char *to, uint64_t from, size_t capacity);

#endif
