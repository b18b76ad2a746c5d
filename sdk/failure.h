/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef SDK_FAILURE_H
#define SDK_FAILURE_H

#include <errno.h>
#include <stdbool.h>

#include "dorami/host.h"

void failure_describe(struct dorami_error *error, int code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fills in the error and gives false. */
#define fail(...)              (failure_describe(__VA_ARGS__), false)
#define fail_for_memory(error) fail(error, ENOMEM, "this machine is out of memory; free some")

#endif
