/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/release1/launch.h"

#include <stdlib.h>
#include <string.h>

#include "lib/crypto/sha3.h"
#include "sdk/launch/program.h"

struct plan {
    struct program program;
    struct old_manifest manifest;
    struct launch_segment segments[PROGRAM_SEGMENTS_MAX];
    struct old_file files[LAUNCH_FILES_MAX];
    uint64_t strings_size;
    uint64_t stored_size;   /* from the manifest on */
    uint64_t unstored_size; /* what the program and the runtime need beyond the image */
};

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
        plan->files[i] = (struct old_file){offset, request->files[i].size};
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
    struct old_manifest *manifest = &plan->manifest;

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

bool old_launch_build(struct launch_image *image, const struct launch_request *request,
                      struct dorami_error *error)
{
    struct plan plan = {0};

    if (!program_read(&plan.program, &request->program, PROGRAM_OF_RELEASE_1, error))
        return false;
    plan_strings(&plan, request);
    plan_pages(&plan, request);

    uint8_t *start = launch_allocate(image, request, plan.strings_size, plan.stored_size,
                                     plan.unstored_size, error);

    if (start)
        write_plan(start, &plan, request);
    return start;
}
