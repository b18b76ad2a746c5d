/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * usage: growth KIND COUNT
 * Makes so many things of a kind, uses each while all exist, and ends them. Prints the cost of one.
 */
#include <arpa/inet.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/guest/measure.h"

enum {
    MOST = 10000,
    PAGE = 4096,
    /* A prime, so that its multiples visit each thing once, out of order. */
    STRIDE = 7919
};

static struct thing {
    pthread_t thread;
    sem_t call;
    char *page;
    int number;
} things[MOST];

static sem_t answer;
static int answers[2];
static int watcher;

static void *answer_twice(void *thing)
{
    for (int i = 0; i < 2; i++) {
        sem_post(&answer);
        sem_wait(&((struct thing *)thing)->call);
    }
    return NULL;
}

static bool make_thread(struct thing *thing)
{
    pthread_attr_t attributes;

    pthread_attr_init(&attributes);
    /* glibc would keep many small stacks for later, and so unmap them only in the larger run. */
    pthread_attr_setstacksize(&attributes, 8 << 20);
    sem_init(&thing->call, 0, 0);
    return pthread_create(&thing->thread, &attributes, answer_twice, thing) == 0 &&
           sem_wait(&answer) == 0;
}

static bool use_thread(struct thing *thing)
{
    return sem_post(&thing->call) == 0 && sem_wait(&answer) == 0;
}

static bool end_thread(struct thing *thing)
{
    return sem_post(&thing->call) == 0 && pthread_join(thing->thread, NULL) == 0;
}

static bool hear_answer(void)
{
    return read(answers[0], &(char){0}, 1) == 1;
}

static bool make_process(struct thing *thing)
{
    sigset_t call;

    sigemptyset(&call);
    sigaddset(&call, SIGUSR1);
    sigprocmask(SIG_BLOCK, &call, NULL);
    thing->number = fork();
    while (thing->number == 0)
        if (write(answers[1], "", 1) != 1 || sigwaitinfo(&call, NULL) < 0)
            _exit(EXIT_FAILURE);
    return thing->number > 0 && hear_answer();
}

static bool use_process(struct thing *thing)
{
    return kill(thing->number, SIGUSR1) == 0 && hear_answer();
}

static bool end_process(struct thing *thing)
{
    return kill(thing->number, SIGKILL) == 0 && waitpid(thing->number, NULL, 0) == thing->number;
}

/* The closed page keeps neighbours from being merged. */
static bool make_mapping(struct thing *thing)
{
    thing->page = mmap(NULL, 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return thing->page != MAP_FAILED && mprotect(thing->page, PAGE, PROT_READ | PROT_WRITE) == 0;
}

static bool use_mapping(struct thing *thing)
{
    return ++*(volatile char *)thing->page == 1;
}

static bool end_mapping(struct thing *thing)
{
    return munmap(thing->page, 2 * PAGE) == 0;
}

static bool watch(struct thing *thing)
{
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = thing};

    return epoll_ctl(watcher, EPOLL_CTL_ADD, thing->number, &event) == 0;
}

static bool make_descriptor(struct thing *thing)
{
    thing->number = eventfd(0, 0);
    return watch(thing);
}

/* It sends to itself. */
static bool make_socket(struct thing *thing)
{
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct sockaddr *address = (struct sockaddr *)&own;
    socklen_t size = sizeof(own);

    thing->number = socket(AF_INET, SOCK_DGRAM, 0);
    return bind(thing->number, address, size) == 0 &&
           getsockname(thing->number, address, &size) == 0 &&
           connect(thing->number, address, size) == 0 && watch(thing);
}

static bool use_descriptor(struct thing *thing)
{
    struct epoll_event event;
    uint64_t value = 1;

    return write(thing->number, &value, sizeof(value)) == sizeof(value) &&
           epoll_wait(watcher, &event, 1, -1) == 1 && event.data.ptr == thing &&
           read(thing->number, &value, sizeof(value)) == sizeof(value);
}

static bool end_descriptor(struct thing *thing)
{
    return close(thing->number) == 0;
}

static const char *path_of(const struct thing *thing)
{
    static char path[32];

    snprintf(path, sizeof(path), "data/%td", thing - things);
    return path;
}

static bool make_file(struct thing *thing)
{
    int file = open(path_of(thing), O_WRONLY | O_CREAT | O_EXCL, 0600);

    return write(file, (void *)&thing, sizeof(void *)) == sizeof(void *) && close(file) == 0;
}

static bool use_file(struct thing *thing)
{
    int file = open(path_of(thing), O_RDONLY);
    void *found;

    return read(file, (void *)&found, sizeof(found)) == sizeof(found) && found == thing &&
           close(file) == 0;
}

static bool end_file(struct thing *thing)
{
    return unlink(path_of(thing)) == 0;
}

static const char *const phases[] = {"make", "use", "end"};

static const struct kind {
    const char *name;
    bool (*steps[COUNT_OF(phases)])(struct thing *thing);
} kinds[] = {{"threads", {make_thread, use_thread, end_thread}},
             {"processes", {make_process, use_process, end_process}},
             {"mappings", {make_mapping, use_mapping, end_mapping}},
             {"descriptors", {make_descriptor, use_descriptor, end_descriptor}},
             {"sockets", {make_socket, use_descriptor, end_descriptor}},
             {"files", {make_file, use_file, end_file}}};

static void measure(const struct kind *kind, size_t count)
{
    for (size_t phase = 0; phase < COUNT_OF(phases); phase++) {
        uint64_t start = nanoseconds(CLOCK_MONOTONIC);

        for (size_t i = 0; i < count; i++) {
            check(kind->steps[phase](&things[phase == 0 ? i : i * STRIDE % count]), phases[phase]);
            /* Halfway too: otherwise only a large vault would commit a tree that is not empty. */
            if (kind->steps[0] == make_file && (i + 1 == count / 2 || i + 1 == count))
                check(syncfs(open("data", O_RDONLY)) == 0, "sync");
        }
        printf("%s\t%s\t%zu\t%" PRIu64 "\n", kind->name, phases[phase], count,
               (nanoseconds(CLOCK_MONOTONIC) - start) / count);
    }
}

int main(int argc, char **argv)
{
    size_t count = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;

    check(count > 0 && count <= MOST, "give a kind and a count");
    check(setrlimit(RLIMIT_NOFILE, &(struct rlimit){2 * MOST, 2 * MOST}) == 0, "raise a limit");
    watcher = epoll_create1(0);
    check(watcher >= 0 && pipe(answers) == 0 && sem_init(&answer, 0, 0) == 0, "prepare");
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(kinds[i].name, argv[1]) == 0)
            measure(&kinds[i], count);
    return 0;
}
