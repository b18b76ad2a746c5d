/* SPDX-License-Identifier: BSD-2-Clause */
/* usage: checks NAME. Each check must also leave the pool empty. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/driver/tiny.h"

static struct dorami_ioctl_run result;

static int create_error(int file, struct dorami_ioctl_create request)
{
    return ioctl(file, DORAMI_IOCTL_CREATE, &request) == 0 ? 0 : errno;
}

static int wait_for(pid_t child)
{
    int status;

    REQUIRE(waitpid(child, &status, 0) == child);
    return status;
}

static void an_enclave_calls_exits_and_stays_ended(void)
{
    struct tiny tiny = tiny_create(5 * PAGE, 20 * MIB);

    REQUIRE(tiny.shared->value == 0 && device_info().enclaves == 1);
    REQUIRE(create_error(tiny.file, tiny_request(PAGE, PAGE)) == EEXIST);
    REQUIRE(tiny_add(tiny, 40) == 40 && tiny_add(tiny, 2) == 42);
    REQUIRE(tiny_run(tiny, TINY_EXIT, &result) == 0);
    REQUIRE(result.event == DORAMI_EVENT_EXIT && result.value == 42);
    REQUIRE(tiny_run(tiny, TINY_ADD, &result) == ESRCH);
    tiny_close(tiny);
}

static void a_fault_returns_control(void)
{
    struct tiny tiny = tiny_create(PAGE, MIB);

    REQUIRE(tiny_run(tiny, TINY_FAULT, &result) == 0 && result.event == DORAMI_EVENT_FAULT);
    tiny_close(tiny);
}

static void ignore(int number)
{
    (void)number;
}

static void a_signal_interrupts_a_spinning_enclave_which_then_resumes(void)
{
    struct tiny tiny = tiny_create(PAGE, MIB);

    tiny_add(tiny, 7);
    signal(SIGALRM, ignore);
    ualarm(20000, 20000);
    REQUIRE(tiny_run(tiny, TINY_SPIN, &result) == EINTR);
    ualarm(0, 0);
    REQUIRE(tiny_add(tiny, 1) == 8);
    tiny_close(tiny);
}

static void bad_requests_are_refused(void)
{
    struct dorami_ioctl_create request = tiny_request(PAGE, MIB);
    int file = device_open();

    REQUIRE(ioctl(file, DORAMI_IOCTL_RUN, &result) < 0 && errno == ENXIO);
    REQUIRE(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, 0) == MAP_FAILED && errno == ENXIO);
    REQUIRE(ioctl(file, _IO(0xD0, 99), 0) < 0 && errno == ENOTTY);
    REQUIRE(create_error(file, tiny_request(0, MIB)) == EINVAL);
    REQUIRE(create_error(file, tiny_request(PAGE, MIB + 1)) == EINVAL);
    REQUIRE(create_error(file, tiny_request(2 * PAGE, PAGE)) == EINVAL);
    REQUIRE(create_error(file, tiny_request(PAGE, -PAGE)) == ENOSPC);
    request.flags = 2;
    REQUIRE(create_error(file, request) == EINVAL);
    request.flags = 0;
    request.shared_size = DORAMI_SHARED_MAX + PAGE;
    REQUIRE(create_error(file, request) == EINVAL);
    request.shared_size = PAGE;
    REQUIRE(create_error(file, request) == 0);
    REQUIRE(mmap(NULL, 2 * PAGE, PROT_READ, MAP_SHARED, file, 0) == MAP_FAILED);
    REQUIRE(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, PAGE) == MAP_FAILED);
    REQUIRE(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, file, 0) == MAP_FAILED);
    close(file);
}

/* A lost shared buffer would cost 2 MiB a round, and a lost id would show in the end. */
static void a_create_that_fails_at_any_step_gives_everything_back(void)
{
    char *pages = mmap(NULL, 16 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct dorami_ioctl_create request = {(uintptr_t)pages, PAGE, MIB, DORAMI_SHARED_MAX, 0, 0};
    struct dorami_ioctl_create too_large = request;
    struct dorami_ioctl_create cut_short = request;
    long before = free_memory();
    int file = device_open();

    too_large.memory_size = device_info().pool_size;
    cut_short.image_size = 16 * PAGE;
    memcpy(pages, &request, sizeof(request));
    REQUIRE(mprotect(pages, PAGE, PROT_READ) == 0 && munmap(pages + 9 * PAGE, PAGE) == 0);
    for (int round = 0; round < 20; round++) {
        REQUIRE(create_error(file, too_large) == ENOSPC);
        REQUIRE(create_error(file, cut_short) == EFAULT);
        REQUIRE(ioctl(file, DORAMI_IOCTL_CREATE, pages) < 0 && errno == EFAULT);
    }
    REQUIRE(before - free_memory() < 16 << 10);
    require_whole_pool();
}

static void a_child_reaches_neither_the_enclave_nor_its_buffer(void)
{
    struct tiny tiny = tiny_create(PAGE, MIB);
    struct tiny_shared copy;
    struct iovec local = {&copy, sizeof(copy)};
    struct iovec remote = {(void *)tiny.shared, sizeof(copy)};

    REQUIRE(madvise((void *)tiny.shared, PAGE, MADV_DOFORK) < 0);

    pid_t child = fork();

    if (child == 0) {
        REQUIRE(ioctl(tiny.file, DORAMI_IOCTL_RUN, &result) < 0 && errno == EPERM);
        REQUIRE(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, tiny.file, 0) == MAP_FAILED);
        REQUIRE(errno == EPERM);
        REQUIRE(process_vm_readv(getppid(), &local, 1, &remote, 1, 0) < 0 && errno == EFAULT);
        _exit((int)tiny.shared->value);
    }

    int status = wait_for(child);

    REQUIRE(WIFSIGNALED(status) && WTERMSIG(status) == SIGSEGV);
    REQUIRE(tiny_add(tiny, 3) == 3);
    tiny_close(tiny);
}

static void the_creator_owns_it_not_the_opener(void)
{
    int file = device_open();
    pid_t child = fork();

    if (child == 0) {
        REQUIRE(create_error(file, tiny_request(PAGE, MIB)) == 0);
        raise(SIGSTOP);
    }
    REQUIRE(waitpid(child, NULL, WUNTRACED) == child && device_info().enclaves == 1);
    REQUIRE(ioctl(file, DORAMI_IOCTL_RUN, &result) < 0 && errno == EPERM);
    kill(child, SIGKILL);
    wait_for(child);
    /* This process still holds the file. */
    REQUIRE(pool_is_empty());
}

static void kill_owner_of(size_t image_size)
{
    pid_t child = fork();

    if (child == 0)
        _exit(tiny_run(tiny_create(image_size, 256 * MIB), TINY_SPIN, &result));
    while (device_info().enclaves == 0)
        usleep(1000);
    usleep(500000);
    kill(child, SIGKILL);
    REQUIRE(WIFSIGNALED(wait_for(child)) && pool_is_empty());
}

static void killing_the_owner_frees_it_while_it_loads_or_spins(void)
{
    kill_owner_of(256 * MIB);
    kill_owner_of(PAGE);
}

static void *spin(void *argument)
{
    int error;

    do
        error = tiny_run(*(struct tiny *)argument, TINY_SPIN, &(struct dorami_ioctl_run){0});
    while (error == EBUSY);
    REQUIRE(error == ESRCH);
    return NULL;
}

static void only_the_last_close_ends_it_even_under_a_running_thread(void)
{
    struct tiny tiny = tiny_create(PAGE, MIB);
    pthread_t thread;

    REQUIRE(close(dup(tiny.file)) == 0 && tiny_add(tiny, 1) == 1);
    tiny.shared->command = TINY_SPIN;
    REQUIRE(pthread_create(&thread, NULL, spin, &tiny) == 0);
    while (create_error(tiny.file, tiny_request(PAGE, PAGE)) != EBUSY)
        usleep(1000);
    REQUIRE(close(tiny.file) == 0 && pool_is_empty() && pthread_join(thread, NULL) == 0);
    REQUIRE(tiny.shared->value == 1);
}

static int threaded_error(int file, uint64_t contexts)
{
    struct dorami_ioctl_create_threaded request = {tiny_request(PAGE, MIB), contexts};

    return ioctl(file, DORAMI_IOCTL_CREATE_THREADED, &request) == 0 ? 0 : errno;
}

static int run_error(int file, uint64_t context)
{
    return ioctl(file, DORAMI_IOCTL_RUN_THREAD,
                 &(struct dorami_ioctl_run_thread){.context = context}) == 0
               ? 0
               : errno;
}

static void a_context_must_exist_and_runs_on_one_thread_at_a_time(void)
{
    struct tiny tiny = {device_open(), NULL};
    pthread_t thread;

    REQUIRE(threaded_error(tiny.file, 0) == EINVAL &&
            threaded_error(tiny.file, DORAMI_CONTEXTS_MAX + 1) == EINVAL);
    REQUIRE(ioctl(tiny.file, DORAMI_IOCTL_INTERRUPT, 0) < 0 && errno == ENXIO &&
            threaded_error(tiny.file, 3) == 0);
    REQUIRE(device_info().pool_size - device_info().pool_free == MIB + 3 * DORAMI_CONTROL_SIZE);
    REQUIRE(run_error(tiny.file, 1) == ESRCH && run_error(tiny.file, 3) == EINVAL);
    REQUIRE(ioctl(tiny.file, DORAMI_IOCTL_INTERRUPT, 3) < 0 && errno == EINVAL);
    /* This enclave has not asked for interrupts. */
    REQUIRE(ioctl(tiny.file, DORAMI_IOCTL_INTERRUPT, 0) == 0 && run_error(tiny.file, 0) == 0);
    tiny.shared = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, tiny.file, 0);
    REQUIRE(pthread_create(&thread, NULL, spin, &tiny) == 0);
    while (threaded_error(tiny.file, 1) != EBUSY)
        usleep(1000);
    REQUIRE(run_error(tiny.file, 0) == EBUSY);
    REQUIRE(close(tiny.file) == 0 && pthread_join(thread, NULL) == 0);
}

/* What release 1's programs were compiled with. */
_Static_assert(DORAMI_IOCTL_INFO == 0x8028D000 && DORAMI_IOCTL_CREATE == 0xC030D001 &&
                   DORAMI_IOCTL_RUN == 0x8008D002 && DORAMI_IOCTL_CALL == 0xC050D003,
               "these never change");

#define CHECK(name)                                                                                \
    {                                                                                              \
#name, name                                                                                \
    }

static const struct {
    const char *name;
    void (*run)(void);
} checks[] = {
    CHECK(an_enclave_calls_exits_and_stays_ended),
    CHECK(a_fault_returns_control),
    CHECK(a_signal_interrupts_a_spinning_enclave_which_then_resumes),
    CHECK(bad_requests_are_refused),
    CHECK(a_create_that_fails_at_any_step_gives_everything_back),
    CHECK(a_child_reaches_neither_the_enclave_nor_its_buffer),
    CHECK(the_creator_owns_it_not_the_opener),
    CHECK(killing_the_owner_frees_it_while_it_loads_or_spins),
    CHECK(only_the_last_close_ends_it_even_under_a_running_thread),
    CHECK(a_context_must_exist_and_runs_on_one_thread_at_a_time),
};

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    /* For test_driver.py's own scripts: keeps an enclave until killed. */
    if (strcmp(argv[1], "hold") == 0)
        return tiny_run(tiny_create(PAGE, MIB), TINY_SPIN, &result);
    for (size_t i = 0; i < sizeof(checks) / sizeof(checks[0]); i++) {
        if (strcmp(argv[1], checks[i].name) == 0) {
            checks[i].run();
            REQUIRE(pool_is_empty());
            return EXIT_SUCCESS;
        }
    }
    return EXIT_FAILURE;
}
