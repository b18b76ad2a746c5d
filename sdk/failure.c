/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/failure.h"

#include <stdarg.h>
#include <stdio.h>

void failure_describe(struct dorami_error *error, int code, const char *format, ...)
{
    va_list values;

    if (!error)
        return;
    error->code = code;
    va_start(values, format);
    vsnprintf(error->text, sizeof(error->text), format, values);
    va_end(values);
}
