/* SPDX-License-Identifier: BSD-2-Clause */
/* A user's host program, built with pkg-config. It runs two enclaves that are alive together. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <dorami/host.h>
#include <dorami/verify.h>

struct tally {
    long calls;
    uint8_t measurement[DORAMI_HASH_SIZE];
};

/* Replies with the request reversed, plus the function's number. */
static long serve(void *context, uint32_t function, const void *request, size_t size, void *reply,
                  size_t capacity)
{
    ((struct tally *)context)->calls++;
    for (size_t i = 0; i < size && size <= capacity; i++)
        ((char *)reply)[i] = (char)(((const char *)request)[size - 1 - i] + function);
    return function == 0 ? -EDOM : (long)size;
}

static void note_report(void *context, const struct dorami_report *report)
{
    memcpy(((struct tally *)context)->measurement, report->body.measurement, DORAMI_HASH_SIZE);
}

int main(int argc, char **argv)
{
    struct dorami_options options = DORAMI_OPTIONS;
    struct dorami_error error = {0};
    struct tally tally = {0};
    uint8_t expected[DORAMI_HASH_SIZE];

    options.program = argc > 1 ? argv[1] : NULL;
    options.arguments = (const char *const *)argv + 1;
    options.context = &tally;
    options.on_call = serve;
    options.on_report = note_report;

    struct dorami_enclave *first = dorami_create(&options, &error);
    struct dorami_enclave *second = dorami_create(&options, &error);

    if (!first || !second || dorami_measure(expected, &options, &error) != 0 ||
        dorami_run(second, &error) != 0 || dorami_run(first, &error) != 0)
        return fprintf(stderr, "%s\n", error.text);
    printf("%ld calls, measurement %s, second run %d\n", tally.calls,
           memcmp(expected, tally.measurement, sizeof(expected)) == 0 ? "as foreseen" : "differs",
           dorami_run(first, NULL));
    dorami_destroy(first);
    dorami_destroy(second);
    return dorami_mismatch_text(DORAMI_MISMATCH_DATA) == NULL;
}
