/* SPDX-License-Identifier: BSD-2-Clause */
/* String functions that libfdt needs. The monitor uses none of them. */
#include <stdint.h>
#include <string.h>

void *memmove(void *to, const void *from, size_t size)
{
    uint8_t *out = to;
    const uint8_t *in = from;

    if ((uintptr_t)out < (uintptr_t)in)
        for (size_t i = 0; i < size; i++)
            out[i] = in[i];
    else
        while (size--)
            out[size] = in[size];
    return to;
}

int memcmp(const void *left, const void *right, size_t size)
{
    const uint8_t *a = left;
    const uint8_t *b = right;

    for (size_t i = 0; i < size; i++)
        if (a[i] != b[i])
            return a[i] - b[i];
    return 0;
}

void *memchr(const void *bytes, int value, size_t size)
{
    for (const uint8_t *at = bytes; size > 0; at++, size--)
        if (*at == (uint8_t)value)
            return (void *)at;
    return NULL;
}

size_t strnlen(const char *text, size_t most)
{
    const char *end = memchr(text, 0, most);

    return end ? (size_t)(end - text) : most;
}

size_t strlen(const char *text)
{
    return strnlen(text, SIZE_MAX);
}

char *strrchr(const char *text, int value)
{
    for (size_t i = strlen(text) + 1; i-- > 0;)
        if (text[i] == (char)value)
            return (char *)text + i;
    return NULL;
}
