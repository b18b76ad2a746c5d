/* SPDX-License-Identifier: BSD-2-Clause */
/* Gathering what goes into a launch image. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/bundle/file.h"
#include "sdk/launch/certificate.h"
#include "sdk/launch/libraries.h"
#include "sdk/launch/options.h"
#include "sdk/launch/places.h"
#include "sdk/launch/program.h"
#include "sdk/release1/launch.h"

extern const uint8_t embedded_runtime[];
extern const uint64_t embedded_runtime_size;

/* A request, and what must be freed after it. */
struct gathering {
    struct launch_request request;
    struct libraries libraries;
    const char **environment;
    char *program_place;
    size_t blank_count; /* of the last files, which were not opened */
    uint8_t certificate[CERTIFICATE_MAX];
    char vault_place[PATH_MAX];
};

static bool has_file(const struct launch_request *request, const char *name)
{
    for (size_t i = 0; i < request->file_count; i++)
        if (request->files[i].name && strcmp(request->files[i].name, name) == 0)
            return true;
    return false;
}

static bool open_files(struct gathering *gathering, const char *const *names,
                       struct dorami_error *error)
{
    struct launch_request *request = &gathering->request;
    const struct libraries *libraries = &gathering->libraries;

    request->files =
        calloc(LAUNCH_FILES_MAX + libraries->count + LAUNCH_TLS_FILES, sizeof(*request->files));
    if (!request->files)
        return fail_for_memory(error);
    for (; names && *names; names++) {
        if (request->file_count == LAUNCH_FILES_MAX)
            return fail(error, E2BIG,
                        "an enclave has at most %d measured files; put them into a bundle",
                        LAUNCH_FILES_MAX);
        if (has_file(request, *names))
            return fail(error, EINVAL, "--file %s is given twice; give it once", *names);
        if (!input_open(&request->files[request->file_count++], *names, error))
            return false;
    }
    request->given_count = request->file_count;
    for (const struct library *library = libraries->list;
         library < libraries->list + libraries->count; library++) {
        if (has_file(request, library->path))
            continue;
        if (!input_open(&request->files[request->file_count++], library->source, error))
            return false;
        request->files[request->file_count - 1].name = library->path;
    }
    return true;
}

/* A static program's path is not measured, so its place must follow from its first argument. */
static bool gather_program(struct gathering *gathering, const struct dorami_options *options,
                           struct dorami_error *error)
{
    struct launch_request *request = &gathering->request;
    const char *name = request->arguments[0];
    struct program program;

    if (!input_open(&request->program, options->program, error) ||
        !program_read(&program, &request->program,
                      options->flags & DORAMI_JIT ? PROGRAM_WITH_JIT : PROGRAM_USUAL, error))
        return false;
    request->flags |= program.is_dynamic ? LAUNCH_CLOSED : 0;
    if (asprintf(&gathering->program_place, "%s%s",
                 program.is_dynamic || strchr(name, '/') ? "" : "/usr/bin/",
                 program.is_dynamic ? options->program : name) < 0) {
        gathering->program_place = NULL;
        return fail_for_memory(error);
    }
    request->program_place = gathering->program_place;
    request->constant_size = program.constant_size;
    return !program.is_dynamic || libraries_find(&gathering->libraries, options->program,
                                                 options->environment, options->sysroot, error);
}

/* Without HOME, programs would ask /etc/passwd about a user whom the host has chosen. */
static bool complete_environment(struct gathering *gathering, const char *const *given,
                                 struct dorami_error *error)
{
    static const char *const usual[] = {
        "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", "HOME=/nonexistent",
        NULL};
    size_t count = 0;

    while (given && given[count])
        count++;

    const char **list = calloc(count + sizeof(usual) / sizeof(*usual), sizeof(char *));

    if (!list)
        return fail_for_memory(error);
    gathering->request.environment = gathering->environment = list;
    for (size_t i = 0; i < count; i++)
        list[i] = given[i];
    for (const char *const *next = usual; *next; next++) {
        const char **place = list;

        while (*place && strncmp(*place, *next, strcspn(*next, "=") + 1) != 0)
            place++;
        *place = *place ? *place : *next;
    }
    return true;
}

static bool gather_bundle(struct gathering *gathering, struct launch_image *image,
                          const struct dorami_options *options, struct dorami_error *error)
{
    struct launch_request *request = &gathering->request;
    const char *problem;

    image->bundle = open(options->root, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (image->bundle < 0)
        return fail(error, errno, "cannot open %s: %s; check the path", options->root,
                    strerror(errno));
    if (!bundle_file_read_header(image->bundle, &request->bundle, &problem))
        return fail(error, EINVAL, "%s %s", options->root, problem);
    request->flags |= LAUNCH_BUNDLE | LAUNCH_CLOSED;
    request->program.name = options->program;
    return complete_environment(gathering, options->environment, error);
}

static bool gather_tls(struct gathering *gathering, const char *name, struct dorami_error *error)
{
    struct launch_request *request = &gathering->request;

    if (!certificate_make_blanks(&request->files[request->file_count], gathering->certificate, name,
                                 error))
        return false;
    request->file_count += gathering->blank_count = LAUNCH_TLS_FILES;
    return true;
}

static bool build(struct gathering *gathering, struct launch_image *image,
                  const struct dorami_options *options, struct dorami_error *error)
{
    struct launch_request *request = &gathering->request;

    if (image->version == 1 && (options->root || request->flags))
        return fail(error, EINVAL,
                    "%s is a runtime of release 1, which has no --root, --vault, --jit, --trace, "
                    "--tls or --signed; leave out one or the other",
                    request->runtime.name);
    if (image->version == 1)
        return input_open(&request->program, options->program, error) &&
               open_files(gathering, options->files, error) &&
               old_launch_build(image, request, error);
    if (!(options->root ? gather_bundle(gathering, image, options, error)
                        : gather_program(gathering, options, error)) ||
        !open_files(gathering, options->files, error) ||
        (options->tls_name && !gather_tls(gathering, options->tls_name, error)))
        return false;
    if (options->signed_as)
        request->identity = options->signed_as->identity;
    request->working_folder = places_working_folder(options);
    if ((request->flags & LAUNCH_CLOSED) &&
        !places_of_grants(image, options, request->working_folder, false, error))
        return false;
    if (options->vault && !places_of_vault(gathering->vault_place, image, options, error))
        return false;
    request->vault_place = gathering->vault_place;
    request->grants = image->grants;
    request->grant_count = image->grant_count;
    return launch_build(image, request, error);
}

bool options_build_image(struct launch_image *image, const struct dorami_options *options,
                         struct dorami_error *error)
{
    const char *const only_program[] = {options->program, NULL};
    struct gathering gathering = {
        .request = {
            .runtime = {"the built-in runtime", embedded_runtime, embedded_runtime_size},
            .arguments =
                options->arguments && *options->arguments ? options->arguments : only_program,
            .environment = options->environment,
            .memory = options->memory,
            .preloads = options->flags & DORAMI_PRELOAD,
            .flags = (options->flags & DORAMI_JIT ? LAUNCH_JIT : 0) |
                     (options->flags & DORAMI_TRACE ? LAUNCH_TRACE : 0) |
                     (options->tls_name ? LAUNCH_TLS | LAUNCH_CLOSED : 0) |
                     (options->signed_as ? LAUNCH_SIGNED | LAUNCH_CLOSED : 0) |
                     (options->vault ? LAUNCH_VAULT | LAUNCH_CLOSED : 0),
        }};
    struct launch_request *request = &gathering.request;

    *image = (struct launch_image){.bundle = -1};

    bool built = (!options->runtime || input_open(&request->runtime, options->runtime, error)) &&
                 (image->version = launch_check_runtime(&request->runtime, error)) &&
                 build(&gathering, image, options, error);

    if (options->runtime)
        input_close(&request->runtime);
    input_close(&request->program);
    for (size_t i = 0; i < request->file_count - gathering.blank_count; i++)
        input_close(&request->files[i]);
    libraries_free(&gathering.libraries);
    free(request->files);
    free(gathering.environment);
    free(gathering.program_place);
    if (!built)
        launch_free(image);
    return built;
}
