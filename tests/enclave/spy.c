/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A host that prints how many pages a program fetches after its first call to the host.
 * It is libdorami, linked with --wrap=serve. Usage: spy PROGRAM CASE [preload]
 */
#include <stdio.h>

#include "sdk/serve/host.h"

static bool has_begun;
static unsigned fetches;

long __real_serve(struct worker *worker);
long __wrap_serve(struct worker *worker);

long __wrap_serve(struct worker *worker)
{
    has_begun |= worker->message->operation == HOST_CALL;
    fetches += has_begun && worker->message->operation == HOST_FETCH;
    return __real_serve(worker);
}

int main(int argc, char **argv)
{
    struct dorami_options options = DORAMI_OPTIONS;

    if (argc < 3)
        return 2;
    options.program = argv[1];
    options.arguments = (const char *[]){argv[1], argv[2], NULL};
    options.files = (const char *[]){"table", NULL};
    options.memory = 2 << 20;
    options.flags = argc > 3 ? DORAMI_PRELOAD : 0;

    struct dorami_enclave *enclave = dorami_create(&options, NULL);
    int status = enclave ? dorami_run(enclave, NULL) : -1;

    dorami_destroy(enclave);
    printf("%u\n", fetches);
    return status;
}
