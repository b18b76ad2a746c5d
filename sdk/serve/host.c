/* SPDX-License-Identifier: BSD-2-Clause */
/* Preparing to serve an enclave, and clearing up. */
#include "sdk/serve/host.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sdk/launch/places.h"
#include "sdk/serve/machine.h"

#define DATA_USUAL 0x80000

static void inherit_stream(struct host *host, unsigned number)
{
    int file = host->common.streams[number];
    struct stat status;
    bool may_block = file >= 0 && fstat(file, &status) == 0 && !S_ISREG(status.st_mode) &&
                     !S_ISBLK(status.st_mode);

    host->greeting.stream_flags[number] = file < 0 ? -1 : fcntl(file, F_GETFL);
    slot_fill(host, number, file, SLOT_INHERITED | (may_block ? SLOT_BLOCKING : 0));
}

static bool open_grants(struct host *host, const struct launch_image *image,
                        struct dorami_error *error)
{
    host->grants = calloc(image->grant_count + 1, sizeof(*host->grants));
    if (!host->grants)
        return fail_for_memory(error);
    for (const struct grant_place *next = image->grants; host->grant_count < image->grant_count;
         next++) {
        int folder = open(next->name, O_PATH | O_DIRECTORY | O_CLOEXEC);

        if (folder < 0)
            return fail(error, errno,
                        "--dir %s: %s; name a folder that exists, or a file with --file",
                        next->name, strerror(errno));
        host->grants[host->grant_count] = (struct grant){strdup(next->place), folder};
        if (!host->grants[host->grant_count++].place)
            return fail_for_memory(error);
    }
    return true;
}

/* Unless the image has them, the places are those that the folders have here. */
static bool find_grants(struct host *host, const struct launch_image *image,
                        struct dorami_error *error)
{
    struct launch_image unmeasured = {.bundle = -1};
    char *folder = host->greeting.working_folder;

    folder[0] = '/';
    if (image->flags & LAUNCH_CLOSED)
        return open_grants(host, image, error);
    if (!getcwd(folder, PATH_SIZE))
        return fail(error, errno, "the working folder has no path: %s; change to another",
                    strerror(errno));

    bool found = places_of_grants(&unmeasured, &host->common.options, folder, true, error) &&
                 open_grants(host, &unmeasured, error);

    launch_free(&unmeasured);
    return found;
}

/* Now, since the program may use up the descriptors before they are needed. */
static bool open_bells(struct host *host)
{
    bool opened = watcher_open(&host->watcher);

    for (unsigned i = 0; i < CPUS_MAX; i++) {
        host->workers[i].bell =
            i < host->common.contexts ? eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) : -1;
        opened = opened && (i >= host->common.contexts || host->workers[i].bell >= 0);
    }
    return opened;
}

static bool open_host(struct dorami_enclave *common, const struct launch_image *image,
                      struct dorami_error *error)
{
    struct host *host = (struct host *)common;
    const struct dorami_options *options = &common->options;
    unsigned harts = options->memory < SMALL_MEMORY ? 1 : this_machine_harts();

    host->vault_folder = -1;
    common->contexts = harts < CPUS_MAX ? harts : CPUS_MAX;
    host->capacity = options->memory < SMALL_MEMORY || common->contexts > 4 ? DATA_LEAST
                     : common->contexts > 2                                 ? DATA_USUAL / 2
                                                                            : DATA_USUAL;
    common->shared_size =
        sizeof(struct board) + common->contexts * (sizeof(struct message) + host->capacity);
    host->greeting = (struct host_greeting){
        .capacity = host->capacity,
        .tick_rate = this_machine_tick_rate(),
        .user = geteuid(),
        .group = getegid(),
        .umask = this_machine_umask(common),
        .has_vectors = this_machine_has_vectors(),
        .has_fast_misaligned = this_machine_has_fast_misaligned(),
        .wants_report = options->on_report != NULL,
        .nonce_size = options->nonce_size,
    };
    if (options->nonce_size > 0)
        memcpy(host->greeting.nonce, options->nonce, options->nonce_size);
    if (options->signed_as)
        memcpy(host->greeting.signature, options->signed_as->signature, DORAMI_SIGNATURE_SIZE);
    pthread_mutex_init(&host->user_lock, NULL);
    pthread_mutex_init(&host->life_lock, NULL);
    pthread_mutex_init(&host->closing_lock, NULL);
    pthread_mutex_init(&host->watcher.lock, NULL);
    for (unsigned i = 0; i < STREAMS; i++)
        inherit_stream(host, i);
    if (!open_bells(host) ||
        (image->bundle >= 0 &&
         slot_fill(host, SLOT_BUNDLE, outcome(fcntl(image->bundle, F_DUPFD_CLOEXEC, STREAMS)),
                   SLOT_INHERITED) < 0))
        return fail(error, errno, "cannot open a descriptor: %s; raise 'ulimit -n'",
                    strerror(errno));
    host->workers[0].is_started = true;
    return find_grants(host, image, error) &&
           (!options->vault || vault_folder_open(host, options->vault, error));
}

static void attach(struct dorami_enclave *common)
{
    struct host *host = (struct host *)common;
    struct board *board = host->board = common->shared;

    host->greeting.cpus = common->contexts ? common->contexts : 1;
    for (unsigned i = 0; i < host->greeting.cpus; i++) {
        host->workers[i].host = host;
        host->workers[i].index = i;
        host->workers[i].message =
            (void *)((uint8_t *)(board + 1) + i * (sizeof(struct message) + host->capacity));
    }
    common->signals = (struct signal_words){&board->arrived_signals, &board->terminal_signals,
                                            &board->caught_signals, &board->ignored_signals};
}

static void alert(struct dorami_enclave *common)
{
    workers_alert((struct host *)common);
}

static void close_host(struct dorami_enclave *common)
{
    struct host *host = (struct host *)common;

    for (size_t i = 0; i < host->slot_limit; i++)
        slot_close(host, i);
    for (size_t i = 0; i < host->grant_count; i++) {
        free(host->grants[i].place);
        close(host->grants[i].folder);
    }
    for (size_t i = 0; i < CPUS_MAX; i++)
        if (host->workers[i].bell >= 0)
            close(host->workers[i].bell);
    close(host->watcher.set);
    close(host->watcher.timer);
    if (host->vault_folder >= 0)
        close(host->vault_folder);
    free(host->grants);
}

const struct server current_server = {sizeof(struct host), open_host, attach,
                                      workers_run,         alert,     close_host};
