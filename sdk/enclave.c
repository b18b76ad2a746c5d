/* SPDX-License-Identifier: BSD-2-Clause */
/* Creating and destroying an enclave through the driver. */
#include "sdk/enclave.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "dorami/sbi.h"
#include "sdk/launch/options.h"

#define MEBIBYTE_BITS 20

static bool open_device(struct dorami_enclave *enclave, struct dorami_error *error)
{
    enclave->device = open(DORAMI_DEVICE, O_RDWR | O_CLOEXEC);
    if (enclave->device >= 0)
        return true;
    if (errno == EACCES)
        return fail(error, errno, "cannot open %s: %s; run as root or have its owner changed",
                    DORAMI_DEVICE, strerror(errno));
    return fail(
        error, errno,
        "cannot open %s: %s; enclaves need Linux on DORAMI with a pool and its module, as in "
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

static long create(const struct dorami_enclave *enclave,
                   struct dorami_ioctl_create_threaded *request)
{
    long result;

    do
        result = outcome(
            ioctl(enclave->device,
                  request->contexts ? DORAMI_IOCTL_CREATE_THREADED : DORAMI_IOCTL_CREATE, request));
    while (result == -EINTR);
    return result;
}

static bool load(struct dorami_enclave *enclave, const struct launch_image *image,
                 struct dorami_error *error)
{
    struct dorami_ioctl_create_threaded request = {
        .plain = {.image = (uintptr_t)image->bytes,
                  .image_size = image->size,
                  .memory_size = image->memory,
                  .shared_size = enclave->shared_size,
                  .flags = options_monitor_flags(&enclave->options)},
        .contexts = enclave->contexts,
    };
    long result = create(enclave, &request);

    /* The monitor or the driver is release 1's. */
    if (result == -EOPNOTSUPP || result == -ENOTTY) {
        request.contexts = enclave->contexts = 0;
        result = create(enclave, &request);
    }
    if (result < 0)
        return explain_refusal(enclave, (int)-result, error);

    void *shared =
        mmap(NULL, enclave->shared_size, PROT_READ | PROT_WRITE, MAP_SHARED, enclave->device, 0);

    if (shared == MAP_FAILED)
        return fail_for_memory(error);
    enclave->shared = shared;
    enclave->server->attach(enclave);
    return true;
}

static struct dorami_enclave *begin(struct dorami_enclave *model, const struct launch_image *image,
                                    struct dorami_error *error)
{
    model->server = image->version == 1 ? &old_server : &current_server;

    struct dorami_enclave *enclave = calloc(1, model->server->size);

    if (!enclave) {
        (void)fail_for_memory(error);
        return NULL;
    }
    *enclave = *model;
    memset(model->streams, -1, sizeof(model->streams));
    snprintf(enclave->program_name, sizeof(enclave->program_name), "%s", enclave->options.program);
    if (enclave->server->open(enclave, image, error) && open_device(enclave, error) &&
        load(enclave, image, error))
        return enclave;
    dorami_destroy(enclave);
    return NULL;
}

struct dorami_enclave *dorami_create(const struct dorami_options *options,
                                     struct dorami_error *error)
{
    struct dorami_enclave model = {.device = -1};
    struct dorami_enclave *enclave = NULL;
    struct launch_image image;

    /* Before anything else is opened, which could take the number of a closed stream. */
    for (int i = 0; i < STREAMS; i++)
        model.streams[i] = fcntl(i, F_DUPFD_CLOEXEC, STREAMS);
    if (options_complete(&model.options, options, error) &&
        options_build_image(&image, &model.options, error)) {
        enclave = begin(&model, &image, error);
        if (enclave) {
            enclave->blocks = image.blocks;
            enclave->block_count = image.block_count;
            image.blocks = NULL;
        }
        launch_free(&image);
    }
    for (int i = 0; i < STREAMS; i++)
        if (model.streams[i] >= 0)
            close(model.streams[i]);
    return enclave;
}

void dorami_destroy(struct dorami_enclave *enclave)
{
    if (!enclave)
        return;
    enclave->server->close(enclave);
    if (enclave->shared)
        munmap(enclave->shared, enclave->shared_size);
    if (enclave->device >= 0)
        close(enclave->device);
    free(enclave->blocks);
    free(enclave);
}
