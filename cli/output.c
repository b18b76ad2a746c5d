/* SPDX-License-Identifier: BSD-2-Clause */
/* Writing files so that a failure leaves what was there before. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/key_title.h"
#include "cli/pasted/source.h"

bool cli_write_all(int file, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write(file, (const uint8_t *)bytes + done, size - done);

        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){file, POLLOUT, 0}, 1, -1);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

static _Noreturn void refuse_output(const char *path, int error)
{
    if (error == EEXIST)
        cli_refuse("%s exists, and a key file is never overwritten; choose another name", path);
    if (error == EISDIR)
        cli_refuse("%s is a folder; name a file in it", path);
    cli_refuse("cannot write %s: %s; check that its folder exists, is writable and has room", path,
               strerror(error));
}

/* Renaming would replace a device or a pipe itself. */
static void write_in_place(const char *path, const void *bytes, size_t size)
{
    int file = open(path, O_WRONLY | O_CLOEXEC);

    if (file < 0 || !cli_write_all(file, bytes, size) || close(file) < 0)
        refuse_output(path, errno);
}

static bool publish_new(const char *temporary, const char *path)
{
    /* Some file systems lack the flag, others lack hard links. */
    return renameat2(AT_FDCWD, temporary, AT_FDCWD, path, RENAME_NOREPLACE) == 0 ||
           (errno != EEXIST && link(temporary, path) == 0);
}

/* Gives 0 or an errno value. */
static int write_beside(const char *path, const void *bytes, size_t size, mode_t mode, bool replace)
{
    char *copy = cli_format("%s", path);
    char *temporary = cli_format("%s/.dorami-XXXXXX", dirname(copy));
    int file = mkostemp(temporary, O_CLOEXEC);
    bool written = file >= 0 && cli_write_all(file, bytes, size) && fchmod(file, mode) == 0 &&
                   fsync(file) == 0 &&
                   (replace ? rename(temporary, path) == 0 : publish_new(temporary, path));
    int error = written ? 0 : errno;

    if (file >= 0) {
        close(file);
        unlink(temporary);
    }
    free(temporary);
    free(copy);
    return error;
}

static void spare_private_key(const char *path, const struct stat *status)
{
    if (!S_ISREG(status->st_mode) || status->st_size == 0)
        return;

    struct blob start = {cli_allocate(SOURCE_LIMIT + 1), 0};
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    ssize_t count = file < 0 ? -1 : read(file, start.bytes, SOURCE_LIMIT);
    char *rest;

    if (count < 0 && status->st_size <= SOURCE_LIMIT)
        cli_refuse("cannot read %s, which may be a private key: %s; remove it, or choose another "
                   "name",
                   path, strerror(errno));
    close(file);
    start.size = count < 0 ? 0 : (size_t)count;

    struct text text = text_decode(start);

    if (key_title_find(&text, &rest) != NO_KEY_FILE)
        cli_refuse("%s is a private key, which is never overwritten; choose another name, or print "
                   "its public key with 'dorami keygen --show %s'",
                   path, path);
    if (key_title_is_foreign(&text))
        cli_refuse("%s holds a private key, which is never overwritten; choose another name", path);
    text_release(&text);
    free(start.bytes);
}

void cli_check_output(const char *path)
{
    struct stat status;

    if (!*path)
        cli_refuse("the output's name is empty; name a file");
    if (stat(path, &status) == 0) {
        if (S_ISDIR(status.st_mode))
            refuse_output(path, EISDIR);
        spare_private_key(path, &status);
        return;
    }

    char *copy = cli_format("%s", path);

    if (access(dirname(copy), W_OK) != 0)
        refuse_output(path, errno);
    free(copy);
}

void cli_write_file(const char *path, const void *bytes, size_t size, bool private_file)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;

    cli_check_output(path);
    if (strcmp(path, "-") == 0)
        cli_warn("warning: this writes a file named -, not to standard output");
    if (exists && !private_file && !S_ISREG(status.st_mode)) {
        write_in_place(path, bytes, size);
        return;
    }

    mode_t mask = umask(0);
    mode_t mode = private_file ? 0600 : (exists ? status.st_mode : 0666) & 0777 & ~mask;
    char *target = exists ? realpath(path, NULL) : NULL;
    sigset_t all;
    sigset_t before;

    umask(mask);
    /* No signal may leave the temporary file behind; a size limit shows as an error. */
    signal(SIGXFSZ, SIG_IGN);
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    int error = write_beside(target ? target : path, bytes, size, mode, !private_file);
    sigprocmask(SIG_SETMASK, &before, NULL);
    free(target);
    if (error)
        refuse_output(path, error);
}

void cli_refuse_overwriting(const char *output, const char *input)
{
    struct stat written;
    struct stat read;

    if (input && stat(output, &written) == 0 && stat(input, &read) == 0 &&
        written.st_dev == read.st_dev && written.st_ino == read.st_ino)
        cli_refuse("%s is also an input; choose another name", output);
}
