/* SPDX-License-Identifier: BSD-2-Clause */
/* Creating and destroying an enclave through the driver. */
#include "sdk/enclave.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "dorami/ioctl.h"
#include "dorami/sbi.h"
#include "sdk/options.h"
#include "sdk/serve.h"

/* A small enclave gets the least buffer, so that hundreds of them take little of the host's RAM. */
#define SMALL_MEMORY  (4UL << 20)
#define DATA_USUAL    0x80000
#define MEBIBYTE_BITS 20

static bool open_device(struct dorami_enclave *enclave, struct dorami_error *error)
{
    enclave->device = open(DORAMI_DEVICE, O_RDWR | O_CLOEXEC);
    if (enclave->device >= 0)
        return true;
    if (errno == EACCES)
        return fail(error, errno, "cannot open %s: %s; run as root or have its owner changed",
                    DORAMI_DEVICE, strerror(errno));
    return fail(error, errno,
                "cannot open %s: %s; enclaves need Linux on DORAMI with its module loaded, as in "
                "'dorami boot --add PROGRAM -- dorami run ./PROGRAM'",
                DORAMI_DEVICE, strerror(errno));
}

static bool explain_refusal(const struct dorami_enclave *enclave, int code,
                            struct dorami_error *error)
{
    struct dorami_ioctl_info pool = {0};

    if (code == EMFILE)
        return fail(error, code, "the monitor holds its limit of %d enclaves; end one",
                    DORAMI_POOL_ENCLAVES);
    if (code != ENOSPC || ioctl(enclave->device, DORAMI_IOCTL_INFO, &pool) != 0)
        return fail(error, code, "cannot create the enclave: %s; see the kernel's log",
                    strerror(code));
    return fail(error, code,
                "the enclave pool has no room for %" PRIu64
                " MiB in one piece (%llu of its %llu MiB are free); "
                "lower --memory, or raise the pool with 'dorami boot --pool SIZE' or 'dorami pack "
                "--pool SIZE'",
                ((enclave->options.memory - 1) >> MEBIBYTE_BITS) + 1,
                pool.pool_free >> MEBIBYTE_BITS, pool.pool_size >> MEBIBYTE_BITS);
}

static bool load(struct dorami_enclave *enclave, const struct launch_image *image,
                 struct dorami_error *error)
{
    enclave->capacity = enclave->options.memory < SMALL_MEMORY ? DATA_LEAST : DATA_USUAL;

    struct dorami_ioctl_create request = {
        .image = (uintptr_t)image->bytes,
        .image_size = image->size,
        .memory_size = enclave->options.memory,
        .shared_size = sizeof(struct message) + enclave->capacity,
        .flags = options_monitor_flags(&enclave->options),
    };

    while (ioctl(enclave->device, DORAMI_IOCTL_CREATE, &request) != 0)
        if (errno != EINTR)
            return explain_refusal(enclave, errno, error);

    void *shared =
        mmap(NULL, request.shared_size, PROT_READ | PROT_WRITE, MAP_SHARED, enclave->device, 0);

    if (shared == MAP_FAILED)
        return fail_for_memory(error);
    enclave->message = shared;
    return true;
}

/* Before anything else is opened, which could take the number of a closed stream. */
static void inherit_streams(struct dorami_enclave *enclave)
{
    for (int i = 0; i < SLOTS; i++) {
        bool standard = i <= STDERR_FILENO;

        enclave->slots[i] =
            (struct slot){standard ? fcntl(i, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1, standard};
    }
}

struct dorami_enclave *dorami_create(const struct dorami_options *options,
                                     struct dorami_error *error)
{
    struct dorami_enclave *enclave = calloc(1, sizeof(*enclave));
    struct launch_image image = {0};

    if (!enclave) {
        (void)fail_for_memory(error);
        return NULL;
    }
    enclave->device = -1;
    inherit_streams(enclave);

    bool created = options_complete(&enclave->options, options, error) &&
                   options_build_image(&image, &enclave->options, error) &&
                   grants_open(&enclave->grants, &enclave->options, error) &&
                   open_device(enclave, error) && load(enclave, &image, error);

    free(image.bytes);
    if (!created) {
        dorami_destroy(enclave);
        return NULL;
    }
    serve_prepare_greeting(enclave);
    return enclave;
}

void dorami_destroy(struct dorami_enclave *enclave)
{
    if (!enclave)
        return;
    for (size_t i = 0; i < SLOTS; i++)
        if (enclave->slots[i].file >= 0)
            close(enclave->slots[i].file);
    if (enclave->message)
        munmap(enclave->message, sizeof(struct message) + enclave->capacity);
    if (enclave->device >= 0)
        close(enclave->device);
    grants_close(&enclave->grants);
    free(enclave);
}
