/* SPDX-License-Identifier: BSD-2-Clause */
/* Memory, as Linux has it. Like the other linux_ files, this passes outside an enclave too. */
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "tests/enclave/check.h"

#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)
#define WRITABLE  (PROT_READ | PROT_WRITE)

static sigjmp_buf recovery;

static char *map(size_t size, int protection, int flags)
{
    char *bytes = mmap(NULL, size, protection, ANONYMOUS | flags, -1, 0);

    CHECK(bytes != MAP_FAILED);
    return bytes;
}

static void recover(int signal)
{
    siglongjmp(recovery, signal);
}

static int write_faults(volatile char *address)
{
    struct sigaction action = {.sa_handler = recover, .sa_flags = SA_RESETHAND};

    sigaction(SIGSEGV, &action, NULL);
    if (sigsetjmp(recovery, 1))
        return 1;
    *address = 1;
    signal(SIGSEGV, SIG_DFL);
    return 0;
}

CASE(thread_local_storage_and_auxiliary_vector)
{
    static __thread volatile int initialised = 42;
    static __thread volatile int zeroed;

    CHECK(initialised == 42 && zeroed == 0);
    CHECK(getauxval(AT_PAGESZ) == PAGE && getauxval(AT_RANDOM) && getauxval(AT_PHDR));
    CHECK(getauxval(AT_HWCAP) & 1UL << ('D' - 'A'));
}

CASE(stack_grows_to_seven_mebibytes)
{
    volatile char bytes[7 * MEBIBYTE];

    for (size_t i = 0; i < sizeof(bytes); i += PAGE)
        bytes[i] = (char)(i / PAGE);
    CHECK(bytes[5 * PAGE] == 5);
}

CASE(break_grows_zeroed_and_shrinks)
{
    long start = (syscall(SYS_brk, 0) + PAGE - 1) & -PAGE;

    for (int round = 0; round < 2; round++) {
        CHECK(syscall(SYS_brk, start + MEBIBYTE) == start + MEBIBYTE);
        CHECK(((char *)start)[MEBIBYTE - 1]++ == 0);
        CHECK(syscall(SYS_brk, start) == start);
    }
    CHECK(write_faults((char *)start + PAGE));
}

CASE(unmapped_memory_comes_back_zeroed)
{
    for (int round = 0; round < 12; round++) {
        char *bytes = map(16 * MEBIBYTE, WRITABLE, 0);

        for (long i = 0; i < 16 * MEBIBYTE; i += 64 * PAGE)
            CHECK(bytes[i]++ == 0);
        CHECK(munmap(bytes, 16 * MEBIBYTE) == 0);
    }
}

CASE(holes_and_fixed_places)
{
    char *bytes = map(3 * PAGE, WRITABLE, 0);

    memset(bytes, 7, 3 * PAGE);
    CHECK(munmap(bytes + PAGE, PAGE) == 0 && write_faults(bytes + PAGE));
    FAILS(mprotect(bytes, 3 * PAGE, WRITABLE), ENOMEM);
    FAILS(mmap(bytes, PAGE, WRITABLE, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0), EEXIST);
    CHECK(mmap(bytes, 2 * PAGE, WRITABLE, ANONYMOUS | MAP_FIXED, -1, 0) == bytes);
    CHECK(bytes[0] == 0 && bytes[PAGE] == 0 && bytes[2 * PAGE] == 7);
    FAILS(munmap(bytes + 1, PAGE), EINVAL);
    FAILS(mmap(NULL, 0, WRITABLE, ANONYMOUS, -1, 0), EINVAL);
}

CASE(thousands_of_small_mappings)
{
    char *bytes = map(4000 * PAGE, WRITABLE, 0);

    for (int i = 0; i < 4000; i += 2)
        CHECK(munmap(bytes + i * PAGE, PAGE) == 0);
    CHECK(write_faults(bytes + 2000 * PAGE) && !write_faults(bytes + 2001 * PAGE));
    CHECK(munmap(bytes, 4000 * PAGE) == 0);
}

CASE(protection_keeps_the_content)
{
    char *bytes = map(2 * PAGE, WRITABLE, 0);

    bytes[0] = 9;
    CHECK(mprotect(bytes, PAGE, PROT_NONE) == 0 && write_faults(bytes));
    FAILS(write(STDERR_FILENO, bytes, 1), EFAULT);
    CHECK(mprotect(bytes, PAGE, PROT_READ) == 0 && bytes[0] == 9 && write_faults(bytes));
    CHECK(!write_faults(bytes + PAGE));
    CHECK(madvise(bytes + PAGE, PAGE, MADV_DONTNEED) == 0 && bytes[PAGE] == 0);
    CHECK(write_faults((char *)(uintptr_t)map));
}

CASE(reservations_cost_nothing)
{
    char *reserved = map(16384 * MEBIBYTE, PROT_NONE, 0);
    char *lazy = map(512 * MEBIBYTE, WRITABLE, MAP_NORESERVE);

    CHECK(mprotect(reserved + 9000 * MEBIBYTE, PAGE, WRITABLE) == 0);
    CHECK(!write_faults(reserved + 9000 * MEBIBYTE) && !write_faults(lazy + 500 * MEBIBYTE));
    CHECK(munmap(reserved, 16384 * MEBIBYTE) == 0 && munmap(lazy, 512 * MEBIBYTE) == 0);
}

CASE(remapping_grows_moves_and_shrinks)
{
    char *bytes = map(3 * PAGE, WRITABLE, 0);

    bytes[PAGE] = 5;
    CHECK(mprotect(bytes + 2 * PAGE, PAGE, PROT_NONE) == 0);
    FAILS(mremap(bytes, 2 * PAGE, 3 * PAGE, 0), ENOMEM);

    char *moved = mremap(bytes, 2 * PAGE, 8 * MEBIBYTE, MREMAP_MAYMOVE);

    CHECK(moved != MAP_FAILED && moved[PAGE] == 5 && moved[8 * MEBIBYTE - 1] == 0);
    CHECK(write_faults(bytes));
    CHECK(mremap(moved, 8 * MEBIBYTE, 2 * PAGE, 0) == moved && write_faults(moved + 2 * PAGE));
    CHECK(mremap(moved, 2 * PAGE, 4 * PAGE, 0) == moved && !write_faults(moved + 3 * PAGE));
    CHECK(mremap(moved, 2 * PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, bytes) == bytes);
    CHECK(bytes[PAGE] == 5);
}

CASE(written_code_runs_once_protected)
{
    /* li a0, 42; ret */
    static const uint32_t code[] = {0x02A00513, 0x00008067};
    char *bytes = map(PAGE, WRITABLE, 0);

    memcpy(bytes, code, sizeof(code));
    CHECK(mprotect(bytes, PAGE, PROT_READ | PROT_EXEC) == 0);
    __builtin___clear_cache(bytes, bytes + sizeof(code));
    CHECK(((int (*)(void))(uintptr_t)bytes)() == 42);
}

static long resident_pages(void)
{
    char text[64] = "";
    int file = open("/proc/self/statm", O_RDONLY);

    CHECK(read(file, text, sizeof(text) - 1) > 0 && close(file) == 0);
    return strtol(strchr(text, ' '), NULL, 10);
}

/* Linux's count may lag by a batch for each hart. */
CASE(resident_pages_are_counted)
{
    char *bytes =
        mmap(NULL, 4 * MEBIBYTE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    long before = resident_pages();

    for (long i = 0; i < 4 * MEBIBYTE; i += PAGE)
        bytes[i] = 1;
    CHECK(labs(resident_pages() - before - 1024) < 256);
    CHECK(munmap(bytes, 4 * MEBIBYTE) == 0 && labs(resident_pages() - before) < 256);
}
