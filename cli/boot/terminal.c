/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/terminal.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "cli/cli.h"

#define QUIT_KEY 0x1D

static struct termios original;
static volatile sig_atomic_t is_raw;

bool terminal_is_interactive(void)
{
    pid_t foreground = tcgetpgrp(STDIN_FILENO);

    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) &&
           (foreground < 0 || foreground == getpgrp());
}

bool terminal_streams_are_merged(void)
{
    struct stat output;
    struct stat errors;

    return fstat(STDOUT_FILENO, &output) == 0 && fstat(STDERR_FILENO, &errors) == 0 &&
           output.st_dev == errors.st_dev && output.st_ino == errors.st_ino;
}

void terminal_make_raw(bool keep_signals)
{
    if (is_raw || tcgetattr(STDIN_FILENO, &original) != 0)
        return;

    struct termios raw = original;

    cfmakeraw(&raw);
    raw.c_oflag = original.c_oflag;
    raw.c_cc[VSUSP] = _POSIX_VDISABLE;
    if (keep_signals)
        raw.c_lflag |= ISIG;
    is_raw = true;
    tcsetattr(STDIN_FILENO, TCSANOW, &raw);
}

void terminal_restore(void)
{
    if (is_raw)
        tcsetattr(STDIN_FILENO, TCSANOW, &original);
    is_raw = false;
}

size_t terminal_read(uint8_t *bytes, size_t capacity)
{
    ssize_t count = read(STDIN_FILENO, bytes, capacity);

    if (count <= 0)
        return 0;
    if (is_raw && memchr(bytes, QUIT_KEY, (size_t)count))
        raise(SIGINT);
    return (size_t)count;
}

void terminal_write(int stream, const void *bytes, size_t size)
{
    if (!cli_write_all(stream, bytes, size))
        cli_refuse("cannot write to standard %s: %s", stream == STDOUT_FILENO ? "output" : "error",
                   strerror(errno));
}
