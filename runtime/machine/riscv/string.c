/* SPDX-License-Identifier: BSD-2-Clause */
/* What the runtime needs of <string.h> beyond lib/freestanding/. */
#include <string.h>

char *strchr(const char *text, int value)
{
    return memchr(text, value, strlen(text) + 1);
}
