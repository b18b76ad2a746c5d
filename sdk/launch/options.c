/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/options.h"

#include <string.h>

#include "dorami/sbi.h"
#include "lib/crypto/sha3.h"

/* The structure of the first release ends here. */
#define FIRST_OPTIONS_SIZE (offsetof(struct dorami_options, on_notice) + sizeof(void (*)(void)))
#define KNOWN_FLAGS                                                                                \
    (DORAMI_DEBUG | DORAMI_NET | DORAMI_OWN_PROCESS | DORAMI_JIT | DORAMI_TRACE | DORAMI_PRELOAD)

bool options_complete(struct dorami_options *options, const struct dorami_options *given,
                      struct dorami_error *error)
{
    if (given->size < FIRST_OPTIONS_SIZE || given->size > sizeof(*options) ||
        given->flags & ~(uint64_t)KNOWN_FLAGS)
        return fail(error, EINVAL,
                    "the options are not of this release of libdorami; start from DORAMI_OPTIONS");
    *options = (struct dorami_options){0};
    memcpy(options, given, given->size);
    if (!options->program)
        return fail(error, EINVAL, "no program is named; name one");
    if (options->root && (options->flags & DORAMI_PRELOAD))
        return fail(error, EINVAL, "--preload cannot load a bundle; leave out one or the other");
    if (options->memory > LAUNCH_MEMORY_MAX)
        return fail(error, EINVAL, "an enclave has at most 64 GiB of memory; lower --memory");
    if (options->nonce_size > DORAMI_REPORT_DATA_MAX)
        return fail(error, EINVAL, "a nonce has at most %d bytes; give a shorter one",
                    DORAMI_REPORT_DATA_MAX);
    if (options->signed_as && options->nonce_size > DORAMI_SIGNED_DATA_MAX)
        return fail(error, EINVAL,
                    "a signed enclave's nonce has at most %d bytes; give a shorter one",
                    DORAMI_SIGNED_DATA_MAX);
    for (const char *const *entry = options->environment; entry && *entry; entry++)
        if (**entry == '=' || !strchr(*entry, '='))
            return fail(error, EINVAL, "--env '%s' is incomplete; write it as NAME=VALUE", *entry);
    options->memory = options->memory ? page_up(options->memory) : DORAMI_DEFAULT_MEMORY;
    return true;
}

uint64_t options_monitor_flags(const struct dorami_options *options)
{
    return options->flags & (DORAMI_DEBUG | DORAMI_TRACE) ? DORAMI_FLAG_DEBUG : 0;
}

int dorami_measure(uint8_t measurement[DORAMI_HASH_SIZE], const struct dorami_options *options,
                   struct dorami_error *error)
{
    struct dorami_options complete;
    struct launch_image image;
    struct sha3 hash;

    if (!options_complete(&complete, options, error) ||
        !options_build_image(&image, &complete, error))
        return -1;

    const uint64_t header[] = {DORAMI_MEASUREMENT_MAGIC, DORAMI_SBI_VERSION, image.memory,
                               options_monitor_flags(&complete)};

    sha3_init(&hash);
    sha3_update(&hash, header, sizeof(header));
    sha3_update(&hash, image.bytes, image.size);
    sha3_final(measurement, &hash);
    launch_free(&image);
    return 0;
}
