/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/pasted/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* For the writer of a named pipe, which may have been started at the same moment. */
#define WRITER_PATIENCE_MS 2000

static bool is_standard_input(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdin") == 0;
}

const char *source_name(const char *path)
{
    return is_standard_input(path) ? "standard input" : path;
}

static struct blob read_to_end(int file, const char *name)
{
    struct blob blob = {cli_allocate(SOURCE_LIMIT + 1), 0};

    for (ssize_t count = 1; count != 0;) {
        count = read(file, blob.bytes + blob.size, SOURCE_LIMIT + 1 - blob.size);
        if (count >= 0)
            blob.size += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){file, POLLIN, 0}, 1, -1);
        else if (errno != EINTR)
            cli_refuse("cannot read %s: %s", name, strerror(errno));
        if (blob.size > SOURCE_LIMIT)
            cli_refuse("%s is too large: the limit is %s; is it the right input?", name,
                       cli_format_size(SOURCE_LIMIT));
    }
    return blob;
}

static struct blob read_pipe(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

    if (file < 0)
        cli_refuse("cannot read %s: %s; check the path and its permissions", path, strerror(errno));

    bool has_writer = poll(&(struct pollfd){file, POLLIN, 0}, 1, WRITER_PATIENCE_MS) > 0;
    struct blob blob = read_to_end(file, path);

    if (!has_writer && blob.size == 0)
        cli_refuse("%s is a pipe to which nothing is written; start its writer first", path);
    close(file);
    return blob;
}

struct blob source_read(const char *path)
{
    static bool input_is_used;
    struct stat status = {0};

    if (is_standard_input(path)) {
        if (input_is_used)
            cli_refuse("standard input is named twice; give the other value in a file");
        input_is_used = true;
        return read_to_end(STDIN_FILENO, source_name(path));
    }
    if (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))
        return read_pipe(path);
    if (S_ISREG(status.st_mode) && status.st_size == 0)
        return (struct blob){cli_allocate(1), 0};
    return cli_read_file(path, SOURCE_LIMIT);
}
