/* SPDX-License-Identifier: BSD-2-Clause */
/* What an enclave does otherwise than Linux. Each case is run by its name. */
#include <fcntl.h>
#include <netinet/in.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include <dorami/enclave.h>

#include "lib/hwprobe.h"
#include "runtime/machine/time_page.h"
#include "tests/enclave/check.h"

static void *volatile kept;

static size_t exhaust_memory(void)
{
    size_t total = 0;

    for (size_t size = MEBIBYTE; size >= 64; size /= 16)
        for (void **block; (block = malloc(size)); kept = block, total += size)
            *(void **)memset(block, 1, size) = kept;
    return total;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static long descend(long depth)
{
    volatile char frame[PAGE];

    frame[0] = 1;
    return depth ? descend(depth - 1) + frame[0] : 0;
}

CASE(memory_runs_out)
{
    size_t total = exhaust_memory();

    CHECK(errno == ENOMEM && descend(8) == 8);
    while (kept) {
        void *block = kept;

        kept = *(void **)block;
        free(block);
    }
    /* The stack has grown since, and malloc takes memory in steps of 128 KiB. */
    CHECK(exhaust_memory() + MEBIBYTE / 8 > total / 10 * 9);
    printf("%zu\n", total / MEBIBYTE);
}

/* To the vDSO, a latest time that lies ahead looks as a counter that was turned back does. */
CASE(the_clock_waits_for_a_counter_that_fell)
{
    long *latest = (long *)(getauxval(AT_SYSINFO_EHDR) - LATEST_PAGE_DISTANCE);
    struct timespec first, by_vdso, by_call;

    CHECK(clock_gettime(CLOCK_MONOTONIC, &first) == 0 && *latest / 1000000000 == first.tv_sec);
    *latest += 3600 * 1000000000L;
    CHECK(clock_gettime(CLOCK_MONOTONIC, &by_vdso) == 0 &&
          syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &by_call) == 0);
    CHECK(by_vdso.tv_sec == first.tv_sec + 3600 && by_call.tv_sec == by_vdso.tv_sec);
}

/* For spy.c. Memory runs short on the way, so that pages that can be dropped are. */
CASE(secrets_choose_pages)
{
    dorami_call_host(0, NULL, 0, NULL, 0);
    exhaust_memory();
    CHECK(pread(open("table", O_RDONLY), &(char){0}, 1, 2 * PAGE) == 1);
}

CASE(secrets_choose_locked_pages)
{
    CHECK(mlockall(MCL_CURRENT) == 0);
    dorami_call_host(0, NULL, 0, NULL, 0);

    char *bytes =
        mmap(NULL, 4 * MEBIBYTE, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

    CHECK(pread(open("table", O_RDONLY), bytes, 1, 2 * PAGE) == 1);
    memset(bytes, 1, 4 * MEBIBYTE);
}

CASE(page_tables_are_reused)
{
    for (long i = 1; i <= 1000; i++) {
        char *wanted = (char *)(1L << 32) + i * 2 * MEBIBYTE;

        CHECK(mmap(wanted, PAGE, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == wanted);
        CHECK(wanted[100]++ == 0 && munmap(wanted, PAGE) == 0);
    }
}

CASE(no_page_is_writable_and_executable)
{
    const int all = PROT_READ | PROT_WRITE | PROT_EXEC;
    void *page = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    FAILS(mmap(NULL, PAGE, all, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), EACCES);
    FAILS(mprotect(page, PAGE, all), EACCES);
}

CASE(runtime_is_out_of_reach_of_system_calls)
{
    FAILS(write(STDOUT_FILENO, (void *)0xFFFFFFFFC0000000, 8), EFAULT);
    FAILS(syscall(SYS_getrandom, 0xFFFFFFFFC0010000, 8, 0), EFAULT);
    FAILS(mmap((void *)0xFFFFFFFFC0000000, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED,
               -1, 0),
          ENOMEM);
}

CASE(unsupported_calls)
{
    for (int i = 0; i < 3; i++) {
        FAILS(syscall(SYS_ptrace, 0), ENOSYS);
        FAILS(syscall(5000), ENOSYS);
    }
}

CASE(measured_file_is_read_only)
{
    int file = open("./data/../data/measured", O_RDONLY);
    char text[16] = {0};
    struct stat status;

    CHECK(lseek(file, 1, SEEK_SET) == 1 && read(file, text, 15) == 7 &&
          strcmp(text, "easured") == 0);
    CHECK(chdir("data") == 0 && stat("measured", &status) == 0 && status.st_size == 8);
    CHECK(memcmp(mmap(NULL, 8, PROT_READ, MAP_PRIVATE, file, 0), "measured", 9) == 0);
    FAILS(write(file, "x", 1), EBADF);
    FAILS(open("measured", O_RDWR), EROFS);
    FAILS(unlink("measured"), EROFS);
    FAILS(rename("other", "measured"), EROFS);
    FAILS(mknod("device", S_IFCHR | 0600, 0x103), EPERM);
}

CASE(only_tcp_and_udp_reach_the_host)
{
    FAILS(socket(AF_NETLINK, SOCK_RAW, 15), EACCES);
    FAILS(socket(AF_INET, SOCK_RAW, 1), EACCES);
    FAILS(socket(AF_PACKET, SOCK_RAW, 0), EAFNOSUPPORT);
    FAILS(fchmod(STDOUT_FILENO, 0644), EPERM);
}

/* Standard input is a pipe at its end, which the host keeps open. */
CASE(closing_a_stream_ends_its_watch)
{
    int set = epoll_create1(0);
    struct epoll_event event = {.events = EPOLLIN};

    CHECK(epoll_ctl(set, EPOLL_CTL_ADD, STDIN_FILENO, &event) == 0);
    CHECK(epoll_wait(set, &event, 1, -1) == 1 && close(STDIN_FILENO) == 0);
    CHECK(epoll_wait(set, &event, 1, 0) == 0);
}

CASE(tcp_socket)
{
    CHECK(socket(AF_INET, SOCK_STREAM, 0) >= 0);
}

CASE(sealing)
{
    static char plain[5000];
    static char opened[sizeof(plain)];
    static char sealed[2][sizeof(plain) + DORAMI_SEAL_OVERHEAD];
    const size_t sizes[] = {0, 1, 64, sizeof(plain), 65};
    long size = 0;

    memset(plain, 'p', sizeof(plain));
    for (size_t i = 0; i < sizeof(sizes) / sizeof(sizes[0]); i++) {
        size = dorami_seal(sealed[0], sizeof(sealed[0]), plain, sizes[i]);
        CHECK(size == (long)sizes[i] + DORAMI_SEAL_OVERHEAD && !memmem(sealed[0], size, plain, 8));
        CHECK(dorami_seal(sealed[1], size, plain, sizes[i]) == size &&
              memcmp(sealed[0], sealed[1], size) != 0);
        CHECK(dorami_unseal(opened, sizes[i], sealed[0], size) == (long)sizes[i] &&
              memcmp(opened, plain, sizes[i]) == 0);
    }
    opened[0] = 0;
    for (long bit = 0; bit < 8 * size; bit++) {
        sealed[0][bit / 8] ^= 1 << bit % 8;
        FAILS(dorami_unseal(opened, sizeof(opened), sealed[0], size), EBADMSG);
        sealed[0][bit / 8] ^= 1 << bit % 8;
    }
    FAILS(dorami_unseal(opened, sizeof(opened), sealed[0], size - 1), EBADMSG);
    FAILS(dorami_unseal(opened, sizeof(opened), sealed[0], 10), EBADMSG);
    FAILS(dorami_unseal(opened, 64, sealed[0], size), ERANGE);
    FAILS(dorami_seal(opened, 64, plain, 1), ERANGE);
    FAILS(dorami_seal(plain, sizeof(plain), plain, 1), EINVAL);
    CHECK(opened[0] == 0);
    for (long i = 0; i < size; i++)
        printf("%02x", sealed[0][i]);
    puts("");
}

/* Two mappings of one file let the output overwrite the input, as a host could. */
CASE(sealed_data_that_changes_meanwhile_is_refused)
{
    static const char zeros[256];
    int file = memfd_create("sealed", 0);
    char *views[2];

    CHECK(ftruncate(file, 4096) == 0);
    for (int i = 0; i < 2; i++)
        views[i] = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);

    long size = dorami_seal(views[0], 4096, zeros, sizeof(zeros));
    char *output = views[1] + 2 * DORAMI_SEAL_OVERHEAD;

    FAILS(dorami_unseal(output, sizeof(zeros), views[0], size), EBADMSG);
    CHECK(memcmp(output, zeros, sizeof(zeros)) == 0);
    FAILS(dorami_seal(views[1], 4096, views[0], sizeof(zeros)), EBADMSG);
}

CASE(reports_are_the_programs_own)
{
    static char data[DORAMI_REPORT_DATA_MAX + 1];
    struct dorami_report report = {.purpose = DORAMI_PURPOSE_HOST_NONCE};

    CHECK(dorami_system_call(DORAMI_CALL_ATTEST, (uintptr_t)&report, (uintptr_t)data, 8,
                             DORAMI_PURPOSE_HOST_NONCE, DORAMI_PURPOSE_HOST_NONCE) == 0);
    CHECK(report.purpose == DORAMI_PURPOSE_PROGRAM && report.body.data_size == 8);
    FAILS(dorami_attest(&report, data, sizeof(data)), EMSGSIZE);
    FAILS(dorami_call_host(0, NULL, 0, NULL, 0), ENOSYS);
}

/* The host is tests/enclave/sdk_host.c. */
CASE(many_calls_to_the_host)
{
    static char request[DORAMI_CALL_MAX + 1];
    static char reply[DORAMI_CALL_MAX];

    for (uint32_t function = 1; function <= 2000; function++)
        CHECK(dorami_call_host(function, "ab", 2, reply, 2) == 2 &&
              reply[0] == (char)('b' + function));
    request[0] = 1;
    CHECK(dorami_call_host(UINT32_MAX, request, DORAMI_CALL_MAX, reply, sizeof(reply)) ==
          DORAMI_CALL_MAX);
    CHECK(reply[DORAMI_CALL_MAX - 1] == 0 && reply[0] == (char)-1);
    FAILS(dorami_call_host(1, request, sizeof(request), reply, 1), EMSGSIZE);
    FAILS(dorami_call_host(0, NULL, 0, NULL, 0), EDOM);
}

CASE(crash_by_null)
{
    *(volatile int *)kept = 1;
}

CASE(crash_by_reading_the_runtime)
{
    kept = *(void *volatile *)0xFFFFFFFFC0000000;
}

CASE(crash_by_running_data)
{
    static uint32_t returns = 0x00008067;

    ((void (*)(void))(uintptr_t)&returns)();
}

CASE(crash_by_overflow)
{
    descend(9 * MEBIBYTE / PAGE);
}

CASE(crash_by_privilege)
{
    __asm__ volatile("csrr zero, sstatus");
}

CASE(crash_by_breakpoint)
{
    __asm__ volatile("ebreak");
}

CASE(crash_by_abort)
{
    abort();
}

/* Natively too. */
CASE(says_if_misaligned_access_is_fast)
{
    long pair[] = {PROBE_PERFORMANCE, 0};

    CHECK(syscall(NR_RISCV_HWPROBE, pair, 1L, 0L, NULL, 0L) == 0 && pair[0] == PROBE_PERFORMANCE);
    puts(pair[1] == PROBED_FAST ? "fast" : "not known to be");
}

static void leave(int signal)
{
    _exit(signal);
}

CASE(spin)
{
    puts("ready");
    while (!kept)
        continue;
}

static long milliseconds(clockid_t clock)
{
    struct timespec now;

    CHECK(clock_gettime(clock, &now) == 0);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* The input brings a byte now and then. A busy machine may have it ready before the wait. */
CASE(waiting_is_not_processor_time)
{
    struct epoll_event event = {.events = EPOLLIN};
    int set = epoll_create1(0);
    long idle = 0;

    CHECK(epoll_ctl(set, EPOLL_CTL_ADD, STDIN_FILENO, &event) == 0);
    for (char byte; idle < 50;) {
        idle = milliseconds(CLOCK_PROCESS_CPUTIME_ID) - milliseconds(CLOCK_MONOTONIC);
        CHECK(epoll_wait(set, &event, 1, -1) == 1 && read(STDIN_FILENO, &byte, 1) == 1);
        idle += milliseconds(CLOCK_MONOTONIC) - milliseconds(CLOCK_PROCESS_CPUTIME_ID);
    }
}

CASE(sends_and_closes_100_times)
{
    struct sockaddr_in self = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {0}};
    socklen_t size = sizeof(self);
    int link = socket(AF_INET, SOCK_DGRAM, 0);

    CHECK(bind(link, (void *)&self, size) == 0 && getsockname(link, (void *)&self, &size) == 0 &&
          connect(link, (void *)&self, size) == 0);
    for (int i = 0; i < 100; i++)
        CHECK(send(link, "", 1, 0) == 1);
    /* Apart, since a send after a posted closing takes the long way. */
    for (int i = 0; i < 100; i++)
        CHECK(close(open("spy", O_RDONLY)) == 0);
}

CASE(close_and_spin)
{
    int file = open("held", O_RDONLY);

    CHECK(file >= 0 && write(STDOUT_FILENO, "opened\n", 7) == 7 && close(file) == 0);
    while (!kept)
        continue;
}

CASE(spin_with_handler)
{
    signal(SIGINT, leave);
    spin();
}

CASE(block)
{
    puts("ready");
    pause();
}

CASE(block_with_handler)
{
    signal(SIGINT, leave);
    block();
}
