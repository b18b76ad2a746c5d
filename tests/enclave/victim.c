/* SPDX-License-Identifier: BSD-2-Clause */
/* Exits with 1 if a system call gives what Linux never would. See liar.c. */
#include <dirent.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include <dorami/enclave.h>

#define ROOM 16

static _Alignas(struct dirent) char bytes[4096];

/* The working folder holds "file", of more than ROOM bytes, which is also the standard input, and
 * "link" to it. */
static int open_file(void)
{
    return open("file", O_RDWR);
}

static bool reads(void)
{
    int file = open_file();

    return lseek(file, 1, SEEK_SET) == 1 && read(file, bytes, ROOM) == ROOM;
}

static bool writes(void)
{
    return write(open_file(), "x", 1) == 1;
}

static bool appends(void)
{
    int file = open("file", O_WRONLY | O_APPEND);

    return write(file, "x", 1) == 1 && lseek(file, 0, SEEK_CUR) > ROOM;
}

static bool seeks(void)
{
    return lseek(STDIN_FILENO, 1, SEEK_SET) == 1 && fcntl(STDIN_FILENO, F_GETFL) < 1 << 30;
}

static bool maps(void)
{
    const char *mapped = mmap(NULL, ROOM, PROT_READ, MAP_PRIVATE, open_file(), 0);

    return mapped != MAP_FAILED && mapped[ROOM - 1];
}

static bool sends(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    int file = socket(AF_INET, SOCK_STREAM, 0);

    return bind(listener, (void *)&address, sizeof(address)) == 0 && listen(listener, 1) == 0 &&
           getsockname(listener, (void *)&address, &(socklen_t){sizeof(address)}) == 0 &&
           connect(file, (void *)&address, sizeof(address)) == 0 &&
           sendfile(file, open_file(), NULL, 1) == 1;
}

static bool stats(void)
{
    struct stat status;

    return stat("file", &status) == 0 && status.st_size >= 0 && S_ISREG(status.st_mode) &&
           status.st_mtim.tv_nsec < 1000000000 && readlink("link", bytes, ROOM) == 4 && bytes[0];
}

static bool locks(void)
{
    struct flock lock = {.l_type = F_RDLCK};

    return fcntl(open_file(), F_GETLK, &lock) == 0 && lock.l_type == F_UNLCK;
}

static bool lists(void)
{
    long size = getdents64(open(".", O_RDONLY), bytes, sizeof(bytes));
    bool has_file = false;

    for (const struct dirent *entry = (void *)bytes; (char *)entry < bytes + size;
         entry = (void *)((char *)entry + entry->d_reclen)) {
        if (strchr(entry->d_name, '/'))
            return false;
        has_file = has_file || strcmp(entry->d_name, "file") == 0;
    }
    return has_file;
}

static bool polls(void)
{
    struct pollfd ready = {socket(AF_INET, SOCK_DGRAM, 0), POLLOUT, 0};
    struct epoll_event events[2] = {{EPOLLOUT, {.ptr = bytes}}};
    int set = epoll_create1(0);

    return poll(&ready, 1, -1) == 1 && ready.revents == POLLOUT &&
           epoll_ctl(set, EPOLL_CTL_ADD, ready.fd, events) == 0 &&
           epoll_wait(set, events, 1, 0) == 1 && events[0].data.ptr == bytes;
}

static bool connects(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct sockaddr *name = (struct sockaddr *)&address;
    socklen_t size = sizeof(address);
    socklen_t option_size = sizeof(int);
    int waiting;
    int file = socket(AF_INET, SOCK_DGRAM, 0);

    return file > STDERR_FILENO && bind(file, name, size) == 0 &&
           getsockname(file, name, &size) == 0 && size == sizeof(address) &&
           address.sin_family == AF_INET && ioctl(file, FIONREAD, &waiting) == 0 && waiting >= 0 &&
           getsockopt(file, SOL_SOCKET, SO_TYPE, bytes, &option_size) == 0 &&
           option_size == sizeof(int) && sendto(file, bytes, 1, 0, name, size) == 1 &&
           recv(file, bytes, ROOM, 0) == 1;
}

/* The first socket outlives its name, and a file system may give its number to the second. */
static bool binds_twice(void)
{
    struct sockaddr_un address = {AF_UNIX, "socket"};

    for (int i = 0; i < 2; i++)
        if (bind(socket(AF_UNIX, SOCK_STREAM, 0), (void *)&address, sizeof(address)) != 0 ||
            unlink(address.sun_path) != 0)
            return false;
    return true;
}

static bool times(void)
{
    struct timespec first;
    struct timespec second;

    return clock_gettime(CLOCK_MONOTONIC, &first) == 0 &&
           clock_gettime(CLOCK_MONOTONIC, &second) == 0 && second.tv_sec >= first.tv_sec &&
           clock_gettime(CLOCK_REALTIME, &first) == 0;
}

/* Neither closing may be left to the host's leisure. */
static bool unlocks(void)
{
    int file = open("file", O_RDONLY);

    return flock(file, LOCK_SH) == 0 && close(file) == 0;
}

static bool closes(void)
{
    return close(open_file()) == 0;
}

static long microseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static bool has_grown(int file)
{
    struct stat status;

    return fstat(file, &status) == 0 && status.st_size > ROOM && close(file) == 0;
}

/* After a call to the host, its news, or a while. In rounds, since a first try is slow anyway. */
static bool stats_later(void)
{
    for (int round = 0; round < 5; round++) {
        int file = open_file();

        if (fchmod(file, 0600) != 0 || !has_grown(file) || !has_grown(open("file", O_SYNC)))
            return false;
        file = open_file();
        for (long end = microseconds() + 1000; microseconds() <= end;)
            continue;
        if (!has_grown(file))
            return false;
    }
    return true;
}

static bool asks_where(void)
{
    return getcwd(bytes, sizeof(bytes)) && strlen(bytes) > 1;
}

static bool calls(void)
{
    return dorami_call_host(0, NULL, 0, bytes, ROOM) == ROOM && bytes[ROOM] == 0;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        bool (*is_sound)(void);
    } cases[] = {{"calls", calls},
                 {"reads", reads},
                 {"writes", writes},
                 {"stats", stats},
                 {"stats_later", stats_later},
                 {"unlocks", unlocks},
                 {"closes", closes},
                 {"locks", locks},
                 {"appends", appends},
                 {"seeks", seeks},
                 {"maps", maps},
                 {"sends", sends},
                 {"lists", lists},
                 {"polls", polls},
                 {"connects", connects},
                 {"times", times},
                 {"asks_where", asks_where},
                 {"binds_twice", binds_twice}};

    for (size_t i = 0; argc > 1 && i < sizeof(cases) / sizeof(cases[0]); i++)
        if ((strcmp(argv[1], cases[i].name) == 0 || strcmp(argv[1], "everything") == 0) &&
            !cases[i].is_sound())
            return 1;
    return 0;
}
