/* SPDX-License-Identifier: BSD-2-Clause */
/* The part of the C library that code without an operating system gets. */
#ifndef FREESTANDING_STRING_H
#define FREESTANDING_STRING_H

#include <stddef.h>

/* lib/freestanding/memory.c */
void *memcpy(void *restrict to, const void *restrict from, size_t size);
void *memset(void *to, int value, size_t size);

/* lib/freestanding/string.c */
void *memmove(void *to, const void *from, size_t size);
int memcmp(const void *left, const void *right, size_t size);
void *memchr(const void *bytes, int value, size_t size);
size_t strlen(const char *text);
size_t strnlen(const char *text, size_t most);
char *strrchr(const char *text, int value);

/* runtime/machine/riscv/string.c */
char *strchr(const char *text, int value);

#endif
