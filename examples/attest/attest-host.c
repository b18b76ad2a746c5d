/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's side, on libdorami: a nonce comes on standard input and the report goes out. */
#include <err.h>
#include <errno.h>
#include <stdio.h>

#include <dorami/host.h>

#include "calls.h"

static long serve(void *context, uint32_t function, const void *request, size_t size, void *reply,
                  size_t capacity)
{
    (void)context;
    if (function == GET_NONCE)
        return (long)fread(reply, 1, capacity, stdin);
    if (function == SEND_REPORT)
        return fwrite(request, 1, size, stdout) == size && fflush(stdout) == 0 ? 0 : -EIO;
    return -ENOSYS;
}

int main(int argc, char **argv)
{
    struct dorami_options options = DORAMI_OPTIONS;
    struct dorami_error error;

    if (argc != 2)
        errx(2, "usage: attest-host PROGRAM <NONCE >REPORT");
    options.program = argv[1];
    options.on_call = serve;

    struct dorami_enclave *enclave = dorami_create(&options, &error);
    int status = enclave ? dorami_run(enclave, &error) : -1;

    dorami_destroy(enclave);
    if (status < 0)
        errx(2, "%s", error.text);
    return status;
}
