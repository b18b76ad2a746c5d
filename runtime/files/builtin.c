/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/builtin.h"

#include "runtime/files/path.h"
#include "runtime/machine.h"
#include "runtime/memory/frames.h"

static const struct builtin devices[] = {
    {.path = "/dev/null", .kind = BUILTIN_NULL, .number = 3},
    {.path = "/dev/zero", .kind = BUILTIN_ZERO, .number = 5},
    {.path = "/dev/random", .kind = BUILTIN_RANDOM, .number = 8},
    {.path = "/dev/urandom", .kind = BUILTIN_RANDOM, .number = 9},
};

#define DEVICES (sizeof(devices) / sizeof(devices[0]))

static struct builtin *measured;
static size_t measured_count;

static const struct builtin *search(const struct builtin *list, size_t count, const char *path)
{
    for (size_t i = 0; i < count; i++)
        if (path_equals(list[i].path, path))
            return &list[i];
    return NULL;
}

const struct builtin *builtin_find(const char *path)
{
    const struct builtin *device = search(devices, DEVICES, path);

    return device ? device : search(measured, measured_count, path);
}

static bool any_is_below(const struct builtin *list, size_t count, const char *folder)
{
    size_t length = strlen(folder);

    for (size_t i = 0; i < count; i++)
        if (strnlen(list[i].path, length + 1) > length && list[i].path[length] == '/' &&
            memcmp(list[i].path, folder, length) == 0)
            return true;
    return false;
}

bool builtin_is_below(const char *folder)
{
    return !folder[1] || any_is_below(devices, DEVICES, folder) ||
           any_is_below(measured, measured_count, folder);
}

void builtins_init(const struct launch_file *files, size_t count, const char *names)
{
    measured = frames_take_at_start(count * sizeof(*measured));
    for (measured_count = 0; measured_count < count; names += strlen(names) + 1) {
        const struct launch_file *file = &files[measured_count];
        char *path = frames_take_at_start(PATH_SIZE);

        /* Or the host, which names the working folder, could make one file stand for another. */
        if (!path_from_name(path, names) || builtin_find(path))
            machine_exit(ENDED_BY_NAME_CLASH);
        measured[measured_count] = (struct builtin){
            .path = path,
            .kind = BUILTIN_MEASURED,
            .number = measured_count,
            .bytes = (const uint8_t *)machine.manifest + file->offset,
            .size = file->size,
        };
        measured_count++;
    }
}
