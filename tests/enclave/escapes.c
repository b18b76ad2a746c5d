/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Tries each way out of the folder "granted", and prints the outcomes. test_distrust.py lays out
 * the links.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

#define TRY(call) printf("%s: %s\n", #call, (call) < 0 ? strerror(errno) : "done")

int main(int argc, char **argv)
{
    const char *absolute_secret = argv[argc - 1];
    int granted = open("granted", O_RDONLY);
    struct statfs system;
    struct stat status;
    char text[8];

    TRY(open("secret", O_RDONLY));
    TRY(open(absolute_secret, O_RDONLY));
    TRY(open("granted/../secret", O_RDONLY));
    TRY(open("granted/sub/../../secret", O_RDONLY));
    TRY(open("granted/relative", O_RDONLY));
    TRY(open("granted/up/secret", O_RDONLY));
    TRY(open("granted-too/file", O_RDONLY));
    TRY(openat(granted, "../secret", O_RDONLY));
    TRY(open(".", O_RDONLY));
    TRY(open("/", O_RDONLY));
    TRY(open("granted/up/", O_RDONLY));
    TRY(open("granted/dangling", O_WRONLY | O_CREAT, 0600));
    TRY(stat("granted/relative", &status));
    TRY(lstat("granted/up/secret", &status));
    TRY(statfs("granted/relative", &system));
    TRY(access("granted/relative", R_OK));
    TRY(readlink("granted/up/alias", text, sizeof(text)));
    TRY(chmod("granted/relative", 0600));
    TRY(chown("granted/relative", 0, 0));
    TRY(utimensat(AT_FDCWD, "granted/relative", NULL, 0));
    TRY(truncate("granted/relative", 0));
    TRY(mkdir("granted/up/folder", 0700));
    TRY(mkfifo("granted/up/fifo", 0600));
    TRY(link("granted/up/secret", "granted/hard"));
    TRY(link("granted/file", "granted/up/hard"));
    TRY(symlink("file", "granted/up/link"));
    TRY(rename("granted/file", "moved"));
    TRY(rename("granted/up/granted-too", "granted/taken"));
    TRY(unlink("granted/up/secret"));
    TRY(chdir("granted/up/folder"));
    return 0;
}
