/* SPDX-License-Identifier: BSD-2-Clause */
/* What an enclave has to say to libdorami's user. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sdk/enclave.h"
#include "sdk/serve/system_calls.h"

static const char *const cause_names[] = {
    [0] = "misaligned fetch",  [1] = "fetch access fault", [2] = "illegal instruction",
    [3] = "breakpoint",        [4] = "misaligned load",    [5] = "load access fault",
    [6] = "misaligned store",  [7] = "store access fault", [8] = "signal at a system call",
    [12] = "fetch page fault", [13] = "load page fault",   [15] = "store page fault",
};

void enclave_notice(const struct dorami_enclave *enclave, const char *format, ...)
{
    char text[1024];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof(text), format, values);
    va_end(values);
    if (enclave->options.on_notice)
        enclave->options.on_notice(enclave->options.context, text);
    else
        fprintf(stderr, "dorami: %s\n", text);
}

void enclave_name_unsupported(struct dorami_enclave *enclave, uint64_t number)
{
    size_t length;
    const char *name = system_call_name(&length, number);

    for (size_t i = 0; i < enclave->named_call_count; i++)
        if (enclave->named_calls[i] == number)
            return;
    if (enclave->named_call_count == NAMED_CALLS_MAX)
        return;
    enclave->named_calls[enclave->named_call_count++] = number;
    enclave_notice(enclave, "unsupported system call %.*s%s(%" PRIu64 ") gives ENOSYS%s",
                   (int)length, name, length ? " " : "", number,
                   strncmp(name, "clone", strlen("clone")) == 0
                       ? "; this runtime has no threads and no fork"
                       : "");
}

void enclave_note_crash(struct dorami_enclave *enclave, const uint64_t crash[3])
{
    memcpy(enclave->crash, crash, sizeof(enclave->crash));
    enclave->has_crash = true;
}

void enclave_describe_crash(const struct dorami_enclave *enclave, const char *what,
                            const uint64_t crash[3])
{
    const char *name =
        crash[0] < sizeof(cause_names) / sizeof(cause_names[0]) ? cause_names[crash[0]] : NULL;

    enclave_notice(enclave, "%s: %s (cause %" PRIu64 ") at pc 0x%" PRIx64 ", address 0x%" PRIx64,
                   what, name ? name : "trap", crash[0], crash[1], crash[2]);
}

bool enclave_may_use_net(struct dorami_enclave *enclave)
{
    if (enclave->options.flags & DORAMI_NET)
        return true;
    if (!enclave->has_explained_net)
        enclave_notice(enclave, "the program was denied a socket; --net grants the network");
    enclave->has_explained_net = true;
    return false;
}

long enclave_take_report(struct dorami_enclave *enclave, const void *shared)
{
    struct dorami_report report;

    if (!enclave->options.on_report || enclave->has_reported)
        return -EINVAL;
    enclave->has_reported = true;
    memcpy(&report, shared, sizeof(report));
    enclave->options.on_report(enclave->options.context, &report);
    return 0;
}

long enclave_call(const struct dorami_enclave *enclave, uint32_t function, void *data, size_t size,
                  size_t capacity)
{
    const struct dorami_options *options = &enclave->options;

    if (!options->on_call)
        return -ENOSYS;
    if (size > DORAMI_CALL_MAX || capacity > DORAMI_CALL_MAX)
        return -EMSGSIZE;

    /* A copy, so that the handler can write its reply while it reads; and a string ends in it. */
    char *request = malloc(size + 1);

    if (!request)
        return -ENOMEM;
    memcpy(request, data, size);
    request[size] = '\0';

    long result = options->on_call(options->context, function, request, size, data, capacity);

    free(request);
    if (result > (long)capacity)
        return -EMSGSIZE;
    /* After EINTR it would be called again. */
    return result == -EINTR ? -EIO : result;
}
