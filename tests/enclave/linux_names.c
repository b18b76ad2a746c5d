/* SPDX-License-Identifier: BSD-2-Clause */
/* Paths, open folders, locks and the files of /proc. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "tests/enclave/children.h"

static void touch(const char *name)
{
    CHECK(close(creat(name, 0600)) == 0);
}

static int ends_with(const char *text, const char *end)
{
    return text && strlen(text) >= strlen(end) &&
           strcmp(text + strlen(text) - strlen(end), end) == 0;
}

IN_BOTH_FOLDERS(open_folders_follow_a_rename)
{
    char path[PATH_MAX];

    CHECK(mkdir("live", 0700) == 0 && mkdir("other", 0700) == 0);

    int old = open("live", O_RDONLY);

    CHECK(rename("live", "other/old") == 0 && mkdir("live", 0700) == 0);
    touch("other/old/data");
    touch("live/data");
    CHECK(unlinkat(old, "data", 0) == 0 && access("live/data", F_OK) == 0);
    CHECK(fchdir(old) == 0 && ends_with(getcwd(path, sizeof(path)), "/other/old"));
    CHECK(access("../../live/data", F_OK) == 0 && rmdir("../old") == 0 &&
          mkdir("../old", 0700) == 0);
    CHECK(!getcwd(path, sizeof(path)) && errno == ENOENT);
    FAILS(creat("file", 0600), ENOENT);
}

IN_BOTH_FOLDERS(links_lead_where_they_say)
{
    char path[PATH_MAX];
    struct stat status;

    CHECK(mkdir("a", 0700) == 0 && mkdir("a/b", 0700) == 0 && symlink("a/b", "deep") == 0);
    touch("a/file");
    CHECK(symlink(realpath("a/file", path), "absolute") == 0 && open("absolute", O_RDONLY) >= 0);
    CHECK(access("deep/../file", F_OK) == 0 && lstat("deep/", &status) == 0 &&
          S_ISDIR(status.st_mode));
    CHECK(symlink("loop", "loop") == 0 && symlink("made", "dangling") == 0);
    FAILS(open("loop", O_RDONLY), ELOOP);
    FAILS(open("absolute", O_RDONLY | O_NOFOLLOW), ELOOP);
    FAILS(open("absolute/", O_RDONLY), ENOTDIR);
    FAILS(open("dangling", O_CREAT | O_EXCL, 0600), EEXIST);
    FAILS(rmdir("deep"), ENOTDIR);
    touch("dangling");
    CHECK(access("made", F_OK) == 0);
}

IN_BOTH_FOLDERS(renames_keep_their_rules)
{
    struct stat status;

    CHECK(mkdir("a", 0700) == 0 && mkdir("a/b", 0700) == 0 && mkdir("empty", 0700) == 0);
    touch("file");
    FAILS(rename("a", "a/b/c"), EINVAL);
    FAILS(rename("empty", "a"), ENOTEMPTY);
    FAILS(rename("file", "a"), EISDIR);
    FAILS(rename("a", "file"), ENOTDIR);
    FAILS(unlink("a"), EISDIR);
    FAILS(syscall(SYS_renameat2, AT_FDCWD, "a", AT_FDCWD, "empty", 1), EEXIST);
    CHECK(syscall(SYS_renameat2, AT_FDCWD, "a", AT_FDCWD, "file", 2) == 0);
    CHECK(stat("a", &status) == 0 && S_ISREG(status.st_mode) && rename("file", "empty") == 0);
    CHECK(stat("empty/b", &status) == 0);
}

IN_BOTH_FOLDERS(files_outlive_their_names)
{
    int file = open(".", O_TMPFILE | O_RDWR, 0600);
    char path[32];
    struct stat status;

    snprintf(path, sizeof(path), "/proc/self/fd/%d", file);
    CHECK(write(file, "abc", 3) == 3 && fstat(file, &status) == 0 && status.st_nlink == 0);
    CHECK(linkat(AT_FDCWD, path, AT_FDCWD, "named", AT_SYMLINK_FOLLOW) == 0 &&
          unlink("named") == 0);
    CHECK(read(open(path, O_RDONLY), path, sizeof(path)) == 3);
    CHECK(fcntl(file, F_SETFL, O_APPEND) == 0 && lseek(file, 0, SEEK_SET) == 0);
    CHECK(write(file, "d", 1) == 1 && lseek(file, 0, SEEK_CUR) == 4);
    FAILS(read(open(".", O_PATH), path, 1), EBADF);
}

IN_BOTH_FOLDERS(listings_can_be_resumed_and_emptied)
{
    char name[16];
    int count = 0;

    for (int i = 0; i < 300; i++) {
        snprintf(name, sizeof(name), "%d", i);
        touch(name);
    }

    DIR *folder = opendir(".");

    CHECK(folder && readdir(folder) && readdir(folder) && readdir(folder));

    long place = telldir(folder);

    snprintf(name, sizeof(name), "%.15s", readdir(folder)->d_name);
    seekdir(folder, place);
    CHECK(strcmp(readdir(folder)->d_name, name) == 0);
    rewinddir(folder);
    for (struct dirent *entry; (entry = readdir(folder));)
        count += unlink(entry->d_name) == 0;
    CHECK(count == 300);
}

static int lock(int file, int command, short type, off_t start, off_t size)
{
    return fcntl(file, command, &(struct flock){.l_type = type, .l_start = start, .l_len = size});
}

IN_BOTH_FOLDERS(locks_hold_between_processes)
{
    int file = open("locked", O_RDWR | O_CREAT, 0600);
    struct flock found = {.l_type = F_RDLCK, .l_start = 6};

    CHECK(lock(file, F_SETLK, F_WRLCK, 0, 10) == 0 && lock(file, F_SETLK, F_UNLCK, 4, 2) == 0);
    CHECK(end_of(IN_CHILD(FAILS(lock(file, F_SETLK, F_RDLCK, 3, 2), EAGAIN);
                          CHECK(lock(file, F_SETLK, F_WRLCK, 4, 2) == 0);
                          CHECK(fcntl(file, F_GETLK, &found) == 0 && found.l_pid == getppid() &&
                                found.l_len == 4))) == 0);

    pid_t waiter = IN_CHILD(CHECK(lock(file, F_SETLKW, F_WRLCK, 0, 0) == 0));

    CHECK(usleep(50000) == 0 && waitpid(waiter, NULL, WNOHANG) == 0);
    CHECK(close(open("locked", O_RDONLY)) == 0 && end_of(waiter) == 0);
    CHECK(flock(file, LOCK_SH) == 0 && flock(dup(file), LOCK_EX | LOCK_NB) == 0);
    FAILS(flock(open("locked", O_RDONLY), LOCK_SH | LOCK_NB), EWOULDBLOCK);
}

ISOLATED_CASE(limits_are_kept)
{
    struct rlimit limit;
    int last = 0;
    int file = open(".", O_TMPFILE | O_RDWR, 0600);

    CHECK(setrlimit(RLIMIT_FSIZE, &(struct rlimit){2, 2}) == 0 &&
          signal(SIGXFSZ, SIG_IGN) != SIG_ERR);

    long written[] = {write(file, "abc", 3), write(file, "c", 1)};

    /* The standard output may be a file, so a failure can only be told by the status. */
    if (written[0] != 2 || written[1] != -1 || errno != EFBIG ||
        getrlimit(RLIMIT_NOFILE, &limit) != 0)
        _exit(1);
    for (int next; (next = eventfd(0, 0)) >= 0;)
        last = next;
    CHECK(last + 1UL == limit.rlim_cur && setrlimit(RLIMIT_NOFILE, &(struct rlimit){8, 8}) == 0);
    CHECK(getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur == 8);
    FAILS(dup2(1, 8), EBADF);
}

ISOLATED_CASE(a_user_that_is_given_up_stays_so)
{
    char name[] = "/tmp/ownXXXXXX";

    CHECK(mkstemp(name) >= 0 && setgid(7) == 0 && setuid(5) == 0 && getuid() == 5 &&
          getegid() == 7);
    FAILS(setuid(0), EPERM);
    FAILS(open(name, O_RDONLY), EACCES);
    FAILS(unlink(name), EPERM);
    FAILS(kill(getppid(), 0), EPERM);
}

static const char *content(const char *path)
{
    static char text[8192];
    int file = open(path, O_RDONLY);
    long size = read(file, text, sizeof(text) - 1);

    CHECK(size > 0 && close(file) == 0);
    text[size] = '\0';
    return text;
}

CASE(a_process_can_look_at_itself)
{
    char path[PATH_MAX] = "";
    pthread_attr_t attributes;
    struct stat status;
    size_t size;
    void *stack;

    CHECK(readlink("/proc/self/exe", path, sizeof(path)) > 0 && strstr(path, "/linux-"));
    CHECK(strtol(content("/proc/self/stat"), NULL, 10) == getpid() &&
          strstr(content("/proc/self/status"), "\nThreads:\t1\n"));
    CHECK(strstr(content("/proc/self/maps"), "[stack]") &&
          strstr(content("/proc/self/cmdline"), "linux-"));
    CHECK(strstr(content("/proc/meminfo"), "MemTotal:") &&
          *content("/sys/devices/system/cpu/online") == '0');
    CHECK(stat("/dev/stdout", &status) == 0 && kill(getppid(), 0) == 0 && getppid() != 1);
    CHECK(pthread_getattr_np(pthread_self(), &attributes) == 0 &&
          pthread_attr_getstack(&attributes, &stack, &size) == 0);
    CHECK((size_t)(path - (char *)stack) < size);
}
