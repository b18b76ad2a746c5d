/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * In an enclave with the vault `v`. The first run makes changes that must last, and waits to be
 * killed. The second prints what is left of them.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static int create(const char *name, int flags)
{
    int file = open(name, O_WRONLY | O_CREAT | flags, 0600);

    if (write(file, name, strlen(name)) < 0)
        err(1, "%s", name);
    return file;
}

static void show(const char *name)
{
    char text[16] = "";
    ssize_t size = read(open(name, O_RDONLY), text, sizeof(text) - 1);

    printf("%s: %zd %s\n", name, size, text);
}

int main(void)
{
    if (chdir("v") != 0)
        err(1, "v");
    if (access("punched", F_OK) == 0) {
        show("punched"), show("left"), show("right"), show("direct");
        return 0;
    }

    int punched = create("punched", 0);

    create("left", 0);
    create("right", 0);
    if (fallocate(punched, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, 4096) != 0 ||
        renameat2(AT_FDCWD, "left", AT_FDCWD, "right", RENAME_EXCHANGE) != 0 || fsync(punched) != 0)
        err(1, "cannot change them");
    create("direct", O_DSYNC);
    if (puts("written") >= 0 && fflush(stdout) == 0)
        pause();
    return 1;
}
