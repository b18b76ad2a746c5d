/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/bundle/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int store = -1;
static uint64_t store_size;

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");

    return folder && *folder ? folder : "/tmp";
}

void refuse_temporary_file(int error)
{
    cli_refuse("cannot use a temporary file in %s: %s; set TMPDIR to a folder with room for twice "
               "the bundle",
               temporary_folder(), strerror(error));
}

int temporary_file(void)
{
    char *name = cli_format("%s/dorami-XXXXXX", temporary_folder());
    int file = mkostemp(name, O_CLOEXEC);

    if (file < 0)
        refuse_temporary_file(errno);
    unlink(name);
    free(name);
    return file;
}

void store_append(struct node *file, const void *bytes, size_t size)
{
    if (store < 0)
        store = temporary_file();
    if (file->size == 0)
        file->offset = store_size;
    if (!cli_write_all(store, bytes, size))
        refuse_temporary_file(errno);
    file->size += size;
    store_size += size;
}

bool store_append_stream(struct node *file, FILE *stream, uint64_t size)
{
    while (size > 0) {
        char buffer[1 << 16];
        size_t count = fread(buffer, 1, size < sizeof(buffer) ? size : sizeof(buffer), stream);

        if (count == 0)
            return false;
        store_append(file, buffer, count);
        size -= count;
    }
    return true;
}

struct node *store_new_file(struct files *files, const void *bytes, size_t size)
{
    struct node *file = files_new_node(files, MODE_DATA);

    store_append(file, bytes, size);
    return file;
}

void store_read(const struct node *file, uint64_t offset, void *to, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(store, (char *)to + done, size - done, file->offset + offset + done);

        if (count <= 0)
            refuse_temporary_file(count ? errno : EIO);
        done += count;
    }
}

struct blob store_read_all(const struct node *file)
{
    struct blob blob = {cli_allocate(file->size + 1), file->size};

    store_read(file, 0, blob.bytes, blob.size);
    return blob;
}
