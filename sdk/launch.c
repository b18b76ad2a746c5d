/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "lib/sha3.h"
#include "sdk/program.h"

#define MEBIBYTE (1UL << 20)
/* About what the runtime takes as it starts a program: tables, a first stack and heap. */
#define START_PAGES      64
#define START_PROPORTION 64

struct plan {
    struct program program;
    struct launch_manifest manifest;
    struct launch_segment segments[PROGRAM_SEGMENTS_MAX];
    struct launch_file files[LAUNCH_FILES_MAX];
    uint64_t strings_size;
    uint64_t stored_size;   /* from the manifest on */
    uint64_t unstored_size; /* what the program and the runtime need beyond the image */
};

static bool check_runtime(struct runtime_header *header, const struct input *runtime,
                          struct dorami_error *error)
{
    memcpy(header, runtime->bytes,
           runtime->size < sizeof(*header) ? runtime->size : sizeof(*header));
    if (header->magic != RUNTIME_MAGIC)
        return fail(error, ENOEXEC, "%s is not a DORAMI runtime; give the runtime.bin of a release",
                    runtime->name);
    if (header->version > RUNTIME_VERSION)
        return fail(error, ENOEXEC,
                    "%s is a runtime of version %" PRIu32
                    ", newer than this program; upgrade DORAMI",
                    runtime->name, header->version);
    if (header->version == 0 || header->size != runtime->size || runtime->size < sizeof(*header))
        return fail(error, ENOEXEC, "%s is cut short or damaged; copy it again", runtime->name);
    return true;
}

static size_t count_strings(const char *const *strings, uint64_t *size)
{
    size_t count = 0;

    for (; strings && strings[count]; count++)
        *size += strlen(strings[count]) + 1;
    return count;
}

static void plan_strings(struct plan *plan, const struct launch_request *request)
{
    plan->manifest.argument_count = count_strings(request->arguments, &plan->strings_size);
    plan->manifest.environment_count = count_strings(request->environment, &plan->strings_size);
    for (size_t i = 0; i < request->file_count; i++)
        plan->strings_size += strlen(request->files[i].name) + 1;
    plan->unstored_size +=
        plan->strings_size +
        sizeof(uint64_t) * (plan->manifest.argument_count + plan->manifest.environment_count);
}

static void plan_pages(struct plan *plan, const struct launch_request *request)
{
    uint64_t offset =
        page_up(sizeof(plan->manifest) + plan->program.segment_count * sizeof(plan->segments[0]) +
                request->file_count * sizeof(plan->files[0]) + plan->strings_size);

    for (size_t i = 0; i < plan->program.segment_count; i++) {
        const struct program_segment *segment = &plan->program.segments[i];
        uint64_t start = page_down(segment->address);
        uint64_t size = page_up(segment->address + segment->size) - start;
        uint64_t stored =
            segment->file_size ? page_up(segment->address + segment->file_size) - start : 0;

        plan->segments[i] =
            (struct launch_segment){start, size, offset, stored, segment->protection};
        offset += stored;
        plan->unstored_size += segment->protection ? size - stored : 0;
    }
    for (size_t i = 0; i < request->file_count; i++) {
        plan->files[i] = (struct launch_file){offset, request->files[i].size};
        offset += page_up(request->files[i].size);
        plan->unstored_size += LAUNCH_PAGE;
    }
    plan->stored_size = offset;
}

/* With this, a change to any byte of the file changes the measurement. */
static void hash_remainder(uint8_t digest[SHA3_SIZE], const struct program *program,
                           const struct input *file)
{
    struct sha3 hash;
    uint64_t done = 0;

    sha3_init(&hash);
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct program_segment *segment = &program->segments[i];

        if (segment->file_offset > done)
            sha3_update(&hash, file->bytes + done, segment->file_offset - done);
        if (segment->file_offset + segment->file_size > done)
            done = segment->file_offset + segment->file_size;
    }
    sha3_update(&hash, file->bytes + done, file->size - done);
    sha3_final(digest, &hash);
}

static char *put_strings(char *to, const char *const *strings, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to = stpcpy(to, strings[i]) + 1;
    return to;
}

static void write_plan(uint8_t *start, struct plan *plan, const struct launch_request *request)
{
    struct launch_manifest *manifest = &plan->manifest;

    manifest->entry = plan->program.entry;
    manifest->program_headers = plan->program.headers;
    manifest->program_header_count = plan->program.header_count;
    manifest->segment_count = plan->program.segment_count;
    manifest->file_count = request->file_count;
    hash_remainder(manifest->remainder, &plan->program, &request->program);

    char *next = mempcpy(start, manifest, sizeof(*manifest));

    next = mempcpy(next, plan->segments, manifest->segment_count * sizeof(plan->segments[0]));
    next = mempcpy(next, plan->files, manifest->file_count * sizeof(plan->files[0]));
    next = put_strings(next, request->arguments, manifest->argument_count);
    next = put_strings(next, request->environment, manifest->environment_count);
    for (size_t i = 0; i < manifest->file_count; i++) {
        next = put_strings(next, &request->files[i].name, 1);
        memcpy(start + plan->files[i].offset, request->files[i].bytes, request->files[i].size);
    }
    for (size_t i = 0; i < manifest->segment_count; i++) {
        const struct program_segment *segment = &plan->program.segments[i];

        if (segment->file_size > 0)
            memcpy(start + plan->segments[i].offset + segment->address % LAUNCH_PAGE,
                   request->program.bytes + segment->file_offset, segment->file_size);
    }
}

bool launch_build(struct launch_image *image, const struct launch_request *request,
                  struct dorami_error *error)
{
    struct runtime_header runtime = {0};
    struct plan plan = {0};

    if (!check_runtime(&runtime, &request->runtime, error) ||
        !program_read(&plan.program, &request->program, error))
        return false;
    plan_strings(&plan, request);
    if (plan.strings_size > LAUNCH_STRINGS_MAX)
        return fail(error, E2BIG,
                    "the arguments and the environment exceed 1 MiB; pass the data with --file");
    plan_pages(&plan, request);
    image->size = page_up(runtime.size) + plan.stored_size;

    uint64_t least =
        image->size + runtime.data_size + plan.unstored_size + START_PAGES * LAUNCH_PAGE;

    least += least / START_PROPORTION;
    if (least > request->memory)
        return fail(error, ENOMEM,
                    "%s%s does not fit in %" PRIu64 " KiB of memory; raise --memory to %" PRIu64
                    "M or more",
                    request->program.name, request->file_count ? " with its files" : "",
                    request->memory >> 10, least / MEBIBYTE + 1);
    image->bytes = calloc(1, image->size);
    if (!image->bytes)
        return fail_for_memory(error);
    memcpy(image->bytes, request->runtime.bytes, runtime.size);
    write_plan(image->bytes + page_up(runtime.size), &plan, request);
    return true;
}
