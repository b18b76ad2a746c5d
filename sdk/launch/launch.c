/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/launch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MEBIBYTE (1UL << 20)
/* About what the runtime takes as it starts a program: tables, a first stack and heap. */
#define START_PAGES      64
#define START_PROPORTION 64

/* Counts, and writes too once it has a place. */
struct writer {
    uint8_t *start;
    uint64_t size;
};

uint32_t launch_check_runtime(const struct input *runtime, struct dorami_error *error)
{
    struct runtime_header header = {0};

    memcpy(&header, runtime->bytes,
           runtime->size < sizeof(header) ? runtime->size : sizeof(header));
    if (header.magic != RUNTIME_MAGIC)
        return fail(error, ENOEXEC, "%s is not a DORAMI runtime; give the runtime.bin of a release",
                    runtime->name);
    if (header.version > RUNTIME_VERSION)
        return fail(error, ENOEXEC,
                    "%s is a runtime of version %" PRIu32
                    ", newer than this program; upgrade DORAMI",
                    runtime->name, header.version);
    if (header.version == 0 || header.size != runtime->size || runtime->size < sizeof(header))
        return fail(error, ENOEXEC, "%s is cut short or damaged; copy it again", runtime->name);
    return header.version;
}

uint8_t *launch_allocate(struct launch_image *image, const struct launch_request *request,
                         uint64_t strings, uint64_t stored, uint64_t unstored,
                         struct dorami_error *error)
{
    struct runtime_header runtime;

    memcpy(&runtime, request->runtime.bytes, sizeof(runtime));
    image->size = page_up(runtime.size) + stored;

    uint64_t least = image->size + runtime.data_size + unstored + START_PAGES * LAUNCH_PAGE;

    least += least / START_PROPORTION;
    if (strings > LAUNCH_STRINGS_MAX)
        failure_describe(
            error, E2BIG,
            "the arguments and the environment exceed 1 MiB; pass the data with --file");
    else if (least > request->memory)
        failure_describe(error, ENOMEM,
                         "%s%s does not fit in %" PRIu64
                         " KiB of memory; raise --memory to %" PRIu64 "M or more",
                         request->program.name, request->file_count ? " with its files" : "",
                         request->memory >> 10, least / MEBIBYTE + 1);
    else if (!(image->bytes = calloc(1, image->size)))
        (void)fail_for_memory(error);
    if (!image->bytes)
        return NULL;
    memcpy(image->bytes, request->runtime.bytes, runtime.size);
    return image->bytes + page_up(runtime.size);
}

static void put(struct writer *writer, const void *bytes, size_t size)
{
    if (writer->start)
        memcpy(writer->start + writer->size, bytes, size);
    writer->size += size;
}

static void put_string(struct writer *writer, const char *text)
{
    put(writer, text, strlen(text) + 1);
}

static size_t put_strings(struct writer *writer, const char *const *strings)
{
    size_t count = 0;

    for (; strings && strings[count]; count++)
        put_string(writer, strings[count]);
    return count;
}

static const struct input *file_at(const struct launch_request *request, size_t index)
{
    if (request->flags & LAUNCH_BUNDLE)
        return &request->files[index];
    return index == 0 ? &request->program : &request->files[index - 1];
}

/* Gives the size of the arguments and the environment. */
static uint64_t put_all(struct writer *writer, const struct launch_request *request)
{
    bool has_bundle = request->flags & LAUNCH_BUNDLE;
    struct launch_manifest manifest = {
        .flags = request->flags,
        .grant_count = request->grant_count,
        .file_count = request->file_count + !has_bundle,
        .bundle = request->bundle,
        .identity = request->identity,
    };
    struct writer table = {writer->start, sizeof(manifest)};

    writer->size = sizeof(manifest) + manifest.file_count * sizeof(struct launch_file);
    put_string(writer, request->flags & LAUNCH_CLOSED ? request->working_folder : "");

    uint64_t strings = writer->size;

    manifest.argument_count = put_strings(writer, request->arguments);
    manifest.environment_count = put_strings(writer, request->environment);
    strings = writer->size - strings;
    for (size_t i = 0; i < request->grant_count; i++)
        put_string(writer, request->grants[i].place);
    if (request->flags & LAUNCH_VAULT)
        put_string(writer, request->vault_place);
    if (!has_bundle)
        put_string(writer, request->program_place);
    for (size_t i = 0; i < request->file_count; i++)
        put_string(writer, request->files[i].name);
    if (has_bundle)
        put_string(writer, request->program.name);
    for (size_t i = 0; i < manifest.file_count; i++) {
        writer->size = page_up(writer->size);
        put(&table, &(struct launch_file){writer->size, file_at(request, i)->size},
            sizeof(struct launch_file));
        put(writer, file_at(request, i)->bytes, file_at(request, i)->size);
    }
    put(&(struct writer){writer->start, 0}, &manifest, sizeof(manifest));
    return strings;
}

bool launch_build(struct launch_image *image, const struct launch_request *request,
                  struct dorami_error *error)
{
    struct writer writer = {0};
    uint64_t strings = put_all(&writer, request);

    writer.start =
        launch_allocate(image, request, strings, page_up(writer.size), 2 * strings, error);
    if (writer.start)
        put_all(&writer, request);
    image->flags = request->flags;
    return writer.start;
}

void launch_free(struct launch_image *image)
{
    for (size_t i = 0; i < image->grant_count; i++)
        free(image->grants[i].place);
    if (image->bundle >= 0)
        close(image->bundle);
    free(image->grants);
    free(image->bytes);
}
