/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/launch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/bundle/file.h"

#define MEBIBYTE (1UL << 20)
/* About what the runtime takes as it starts a program: tables, a first stack and heap. */
#define START_PAGES      64
#define START_PROPORTION 64
/* See memory_for. Measurements depend on these. */
#define ALLOWANCE         0x40000
#define ALLOWANCE_MEMORY  (32 * MEBIBYTE)
#define ALLOWANCE_PROGRAM 0x50000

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
    if (header.version == 0 || header.size != runtime->size || runtime->size < sizeof(header) ||
        (header.version > 1 &&
         (header.core_size < sizeof(header) || header.core_size > header.size)))
        return fail(error, ENOEXEC, "%s is cut short or damaged; copy it again", runtime->name);
    return header.version;
}

static struct runtime_header header_in_image(const struct launch_request *request)
{
    struct runtime_header header;

    memcpy(&header, request->runtime.bytes, sizeof(header));
    if (header.version > 1 && !(request->flags & (LAUNCH_VAULT | LAUNCH_TLS)))
        header.size = header.core_size;
    return header;
}

uint8_t *launch_allocate(struct launch_image *image, const struct launch_request *request,
                         uint64_t strings, uint64_t stored, uint64_t unstored,
                         struct dorami_error *error)
{
    struct runtime_header runtime = header_in_image(request);

    image->size = page_up(runtime.size) + stored;
    image->memory = image->memory ? image->memory : request->memory;

    uint64_t least = image->size + runtime.data_size + unstored + START_PAGES * LAUNCH_PAGE;

    least += least / START_PROPORTION;
    if (strings > LAUNCH_STRINGS_MAX)
        failure_describe(
            error, E2BIG,
            "the arguments and the environment exceed 1 MiB; pass the data with --file");
    else if (least > image->memory)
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
    memcpy(image->bytes, &runtime, sizeof(runtime));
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

/* The host sees which pages of the others are fetched, and when. */
static bool is_resident(const struct launch_request *request, size_t index)
{
    size_t blanks = request->flags & LAUNCH_TLS ? LAUNCH_TLS_FILES : 0;

    if (request->preloads || (request->flags & LAUNCH_BUNDLE))
        return true;
    return index > 0 && (index <= request->given_count || index > request->file_count - blanks);
}

/* Its mode is not measured, so its content says whether it can be run. */
static void put_file(struct writer *table, struct writer *writer, const struct input *file,
                     bool is_resident)
{
    bool is_program = file->size >= 4 &&
                      (memcmp(file->bytes, "\177ELF", 4) == 0 || memcmp(file->bytes, "#!", 2) == 0);

    writer->size = page_up(writer->size);
    put(table, &(struct launch_file){writer->size, file->size, is_program, is_resident},
        sizeof(struct launch_file));
    put(writer, file->bytes, file->size);
}

/* Gives the size of the arguments and the environment. */
static uint64_t put_all(struct writer *writer, struct writer *blocks,
                        const struct launch_request *request)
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
    blocks->size = 0;
    for (size_t i = 0; i < manifest.file_count; i++)
        put_file(&table, is_resident(request, i) ? writer : blocks, file_at(request, i),
                 is_resident(request, i));
    manifest.files.image_blocks = page_up(blocks->size) / LAUNCH_PAGE;
    if (blocks->start)
        bundle_write_tree(&manifest.files, blocks->start);
    put(&(struct writer){writer->start, 0}, &manifest, sizeof(manifest));
    return strings;
}

/*
 * What fitted in release 1 must still fit beside this larger runtime. Most programs make up for it
 * with the pages that they never fetch, and large enclaves with a smaller reserve.
 */
static uint64_t memory_for(const struct launch_request *request)
{
    bool is_short = !(request->flags & LAUNCH_CLOSED) && request->memory < ALLOWANCE_MEMORY &&
                    request->constant_size < ALLOWANCE_PROGRAM;

    return request->memory + (is_short ? ALLOWANCE : 0);
}

bool launch_build(struct launch_image *image, const struct launch_request *request,
                  struct dorami_error *error)
{
    struct writer writer = {0};
    struct writer blocks = {0};
    uint64_t strings = put_all(&writer, &blocks, request);
    struct bundle_header tree = {.image_blocks = page_up(blocks.size) / LAUNCH_PAGE};
    /* Of the pages that are fetched, there must be room for most. */
    uint64_t fetched =
        blocks.size ? blocks.size - request->program.size + request->constant_size : 0;

    image->flags = request->flags;
    image->memory = memory_for(request);
    writer.start = launch_allocate(image, request, strings, page_up(writer.size),
                                   strings + fetched / 4 * 3, error);
    if (!writer.start)
        return false;
    if (tree.image_blocks > 0) {
        image->block_count = bundle_block_count(&tree);
        blocks.start = image->blocks = calloc(image->block_count, LAUNCH_PAGE);
        if (!blocks.start)
            return fail_for_memory(error);
    }
    put_all(&writer, &blocks, request);
    return true;
}

void launch_free(struct launch_image *image)
{
    for (size_t i = 0; i < image->grant_count; i++)
        free(image->grants[i].place);
    if (image->bundle >= 0)
        close(image->bundle);
    free(image->grants);
    free(image->blocks);
    free(image->bytes);
}
