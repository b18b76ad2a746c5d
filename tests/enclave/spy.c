/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A host that prints how many pages a program fetches after its first call to the host, or
 * with `calls`, how many sends and closes come the long way.
 * It is libdorami, linked with --wrap=serve. Usage: spy PROGRAM CASE [preload | calls]
 */
#include <stdio.h>
#include <string.h>

#include "sdk/serve/host.h"

static bool has_begun;
static unsigned fetches;
static unsigned calls;

long __real_serve(struct worker *worker);
long __wrap_serve(struct worker *worker);

long __wrap_serve(struct worker *worker)
{
    has_begun |= worker->message->operation == HOST_CALL;
    fetches += has_begun && worker->message->operation == HOST_FETCH;
    calls += worker->message->operation == HOST_SEND || worker->message->operation == HOST_CLOSE;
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

    bool counts_calls = strcmp(argv[argc - 1], "calls") == 0;

    options.flags = counts_calls ? DORAMI_NET : argc > 3 ? DORAMI_PRELOAD : 0;
    options.directories = (const char *[]){counts_calls ? "." : NULL, NULL};

    struct dorami_enclave *enclave = dorami_create(&options, NULL);
    int status = enclave ? dorami_run(enclave, NULL) : -1;

    dorami_destroy(enclave);
    printf("%u\n", counts_calls ? calls : fetches);
    return status;
}
