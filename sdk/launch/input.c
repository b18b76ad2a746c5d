/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/input.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static bool map_file(struct input *input, int file, struct dorami_error *error)
{
    struct stat status;
    char byte;

    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return fail(error, EINVAL, "%s is a folder, a pipe or a device; name a regular file",
                    input->name);
    if (status.st_size == 0 && read(file, &byte, 1) == 0)
        return true;

    void *bytes = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, file, 0);

    if (bytes == MAP_FAILED)
        return fail(error, errno, "cannot map %s: %s; copy it to an ordinary file system",
                    input->name, strerror(errno));
    input->bytes = bytes;
    input->size = status.st_size;
    return true;
}

bool input_open(struct input *input, const char *path, struct dorami_error *error)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);

    *input = (struct input){.name = path, .bytes = (const uint8_t *)""};
    if (file < 0)
        return fail(error, errno, "cannot open %s: %s; check the path", path, strerror(errno));

    bool mapped = map_file(input, file, error);

    close(file);
    return mapped;
}

void input_close(struct input *input)
{
    if (input->size > 0)
        munmap((void *)input->bytes, input->size);
}
