/* SPDX-License-Identifier: BSD-2-Clause */
/* Files and folders, in an empty working folder. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/uio.h>
#include <unistd.h>

#include "tests/enclave/check.h"

static int create(const char *name, const char *text)
{
    int file = open(name, O_RDWR | O_CREAT | O_TRUNC, 0666);

    CHECK(file >= 0 && write(file, text, strlen(text)) == (long)strlen(text));
    return file;
}

static int holds(int file, const char *text)
{
    char bytes[64] = {0};

    return pread(file, bytes, sizeof(bytes) - 1, 0) >= 0 && strcmp(bytes, text) == 0;
}

CASE(reading_writing_and_seeking)
{
    int file = create("plain", "0123456789");
    char left[3];
    char right[20];
    struct iovec parts[] = {{left, sizeof(left)}, {NULL, 0}, {right, sizeof(right)}};

    CHECK(lseek(file, -8, SEEK_END) == 2 && readv(file, parts, 3) == 8);
    CHECK(left[2] == '4' && right[0] == '5' && read(file, left, 1) == 0);
    CHECK(pwrite(file, "ab", 2, 1) == 2 && writev(file, parts, 2) == 3);
    CHECK(holds(file, "0ab3456789234"));
    CHECK(ftruncate(file, 4) == 0 && fsync(file) == 0 && truncate("plain", 2) == 0 &&
          holds(file, "0a"));
    FAILS(lseek(file, -1, SEEK_SET), EINVAL);
    FAILS(pread(file, (void *)PAGE, 1, 0), EFAULT);
    FAILS(open("plain", O_CREAT | O_EXCL, 0600), EEXIST);
    FAILS(open("absent", O_RDONLY), ENOENT);
    FAILS(open("plain/", O_RDONLY), ENOTDIR);
    CHECK(close(file) == 0);
    FAILS(close(file), EBADF);
}

CASE(large_transfers_at_every_alignment)
{
    static unsigned char out[1500000];
    static unsigned char in[sizeof(out)];
    int file = create("large", "");

    for (size_t i = 0; i < sizeof(out); i++)
        out[i] = i % 251;
    for (size_t skew = 0; skew < 8; skew++) {
        long size = skew < 2 ? (long)sizeof(out) - 8 : 9000 + (long)skew;

        CHECK(pwrite(file, out + skew, size, 0) == size && lseek(file, 0, SEEK_SET) == 0);
        CHECK(read(file, in + 7 - skew, size) == size &&
              memcmp(in + 7 - skew, out + skew, size) == 0);
    }
    close(file);
}

CASE(descriptors_share_a_position)
{
    int file = create("shared", "abc");
    int copy = dup(file);

    CHECK(copy == file + 1 && dup2(file, 100) == 100 && fcntl(file, F_DUPFD_CLOEXEC, 100) == 101);
    CHECK(fcntl(101, F_GETFD) == FD_CLOEXEC && fcntl(100, F_GETFD) == 0);
    CHECK(close(file) == 0 && write(copy, "d", 1) == 1 && lseek(100, 0, SEEK_CUR) == 4);
    CHECK(fcntl(copy, F_SETFL, O_APPEND) == 0 &&
          (fcntl(100, F_GETFL) & (O_APPEND | O_ACCMODE)) == (O_APPEND | O_RDWR));
    CHECK(open("shared", O_RDONLY) == file);
    for (int i = file; i <= 101; i++)
        close(i);
}

CASE(descriptors_run_out_and_come_back)
{
    int first = create("many", "");
    int last = first;

    for (int next; (next = open("many", O_RDONLY)) >= 0;)
        last = next;
    CHECK(errno == EMFILE && last > 1000);
    while (last >= first)
        CHECK(close(last--) == 0);
    CHECK(close(open("many", O_RDONLY)) == 0);
}

CASE(status_modes_times_and_locks)
{
    mode_t mask = umask(0);
    int file = create("status", "12345");
    struct flock lock = {.l_type = F_WRLCK};
    struct statvfs system;
    struct stat status;

    umask(mask);
    CHECK(fstat(file, &status) == 0 && status.st_size == 5 && status.st_mode == (S_IFREG | 0666));
    CHECK(fchmod(file, 0600) == 0 && chmod("status", 0640) == 0 &&
          chown("status", getuid(), -1) == 0);
    CHECK(utimensat(AT_FDCWD, "status", (struct timespec[]){{1, 2}, {3, 4}}, 0) == 0);
    CHECK(stat("status", &status) == 0 && (status.st_mode & 0777) == 0640 &&
          status.st_mtim.tv_nsec == 4);
    CHECK(futimens(file, NULL) == 0 && access("status", R_OK) == 0 && statvfs(".", &system) == 0);
    FAILS(access("status", X_OK), EACCES);
    CHECK(fcntl(file, F_SETLK, &lock) == 0 && fcntl(file, F_GETLK, &lock) == 0 &&
          lock.l_type == F_UNLCK);
    CHECK(flock(file, LOCK_EX) == 0 && !isatty(file) && close(file) == 0);
}

CASE(folders_and_links)
{
    char start[PATH_MAX];
    char path[PATH_MAX];
    struct stat status;

    CHECK(getcwd(start, sizeof(start)) && mkdir("a", 0755) == 0 && mkdir("a/b/", 0755) == 0);

    int folder = open("a", O_RDONLY | O_DIRECTORY);

    close(create("a/b/file", "x"));
    CHECK(symlinkat("b/file", folder, "link") == 0 && link("a/b/file", "a/hard") == 0);
    CHECK(readlink("a/link", path, 3) == 3 && memcmp(path, "b/f", 3) == 0);
    FAILS(readlink("a/hard", path, sizeof(path)), EINVAL);
    CHECK(lstat("a/link", &status) == 0 && S_ISLNK(status.st_mode));
    CHECK(fstatat(folder, "link", &status, 0) == 0 && status.st_nlink == 2);
    CHECK(realpath("a/link", path) && strcmp(path + strlen(start), "/a/b/file") == 0);
    CHECK(chdir("a/b") == 0 && rename("file", "../moved") == 0 && fchdir(folder) == 0);
    CHECK(getcwd(path, sizeof(path)) && strcmp(path + strlen(start), "/a") == 0);
    FAILS(chdir("moved"), ENOTDIR);
    FAILS(rmdir("../a"), ENOTEMPTY);
    CHECK(unlink("moved") == 0 && rmdir("b") == 0 && chdir("..") == 0 && close(folder) == 0);
}

CASE(named_pipes)
{
    char byte = 0;

    CHECK(mkfifo("fifo", 0600) == 0);

    int file = open("fifo", O_RDWR);

    CHECK(write(file, "x", 1) == 1 && read(file, &byte, 1) == 1 && byte == 'x');
    CHECK(syncfs(file) == 0 && close(file) == 0);
}

CASE(long_listings)
{
    char name[32];
    int count = 0;

    CHECK(mkdir("list", 0755) == 0);
    for (int i = 0; i < 400; i++) {
        snprintf(name, sizeof(name), "list/entry-%d", i);
        close(create(name, ""));
    }

    DIR *folder = opendir("list");

    for (struct dirent *entry; folder && (entry = readdir(folder));)
        count += strncmp(entry->d_name, "entry-", 6) == 0;
    CHECK(folder && count == 400 && closedir(folder) == 0);
}

CASE(mapping_and_sending_a_file)
{
    int file = create("source", "mapped");
    int copy = create("copy", "");
    char *private = mmap(NULL, 6, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
    char *shared = mmap(NULL, 6, PROT_READ, MAP_SHARED, file, 0);
    off_t offset = 1;

    CHECK(private != MAP_FAILED && shared != MAP_FAILED && strcmp(shared, "mapped") == 0);
    private[0] = 'n';
    CHECK(sendfile(copy, file, &offset, 3) == 3 && offset == 4 && holds(copy, "app"));
    CHECK(holds(file, "mapped") && close(file) == 0 && close(copy) == 0);
}

CASE(standard_devices)
{
    int null = open("/dev/null", O_RDWR);
    int zero = open("/dev/zero", O_RDONLY);
    int random = open("/dev/urandom", O_RDONLY);
    long words[2] = {1, 1};
    struct stat status;

    CHECK(write(null, words, 8) == 8 && read(null, words, 8) == 0);
    CHECK(fstat(null, &status) == 0 && S_ISCHR(status.st_mode));
    CHECK(read(zero, words, 16) == 16 && words[0] == 0 && words[1] == 0);
    CHECK(read(random, words, 16) == 16 && words[0] != words[1]);
    FAILS(write(zero, words, 1), EBADF);
    CHECK(close(null) == 0 && close(zero) == 0 && close(random) == 0);
}
