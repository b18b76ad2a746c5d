/* SPDX-License-Identifier: BSD-2-Clause */
/* Mappings of files, and memory that processes share or do not. */
#include <fcntl.h>
#include <sys/mman.h>

#include "tests/enclave/children.h"

#define WRITABLE (PROT_READ | PROT_WRITE)

static char *map(size_t size, int protection, int flags, int file)
{
    char *bytes = mmap(NULL, size, protection, flags | (file < 0 ? MAP_ANONYMOUS : 0), file, 0);

    CHECK(bytes != MAP_FAILED);
    return bytes;
}

static int file_of(const char *text)
{
    int file = open(".", O_TMPFILE | O_RDWR, 0600);

    CHECK(write(file, text, strlen(text)) == (long)strlen(text));
    return file;
}

static char byte_at(int file, off_t offset)
{
    char byte = 0;

    CHECK(pread(file, &byte, 1, offset) == 1);
    return byte;
}

IN_BOTH_FOLDERS(shared_mappings_and_their_file_agree)
{
    int file = file_of("ab");
    volatile char *seen = map(PAGE, PROT_READ, MAP_SHARED, file);
    char *written = map(PAGE, WRITABLE, MAP_SHARED, file);

    CHECK(seen[0] == 'a' && pwrite(file, "c", 1, 0) == 1 && seen[0] == 'c');
    written[1] = 'd';
    CHECK(seen[1] == 'd' && byte_at(file, 1) == 'd' && msync(written, PAGE, MS_SYNC) == 0);
    CHECK(end_of(IN_CHILD(written[1] = 'e')) == 0 && seen[1] == 'e');
    written[0] = 'f';
    CHECK(munmap(written, PAGE) == 0 && munmap((void *)seen, PAGE) == 0 && byte_at(file, 0) == 'f');
}

IN_BOTH_FOLDERS(private_mappings_keep_and_drop_their_changes)
{
    int file = file_of("a");
    char *bytes = map(PAGE, WRITABLE, MAP_PRIVATE, file);

    bytes[0] = 'b';
    CHECK(byte_at(file, 0) == 'a' && bytes[1] == 0);
    CHECK(madvise(bytes, PAGE, MADV_DONTNEED) == 0 && bytes[0] == 'a');
}

IN_BOTH_FOLDERS(a_mapping_ends_where_its_file_does)
{
    int file = file_of("abc");
    volatile char *bytes = map(2 * PAGE, WRITABLE, MAP_SHARED, file);

    CHECK(end_of(IN_CHILD(bytes[PAGE] = 1)) == -SIGBUS);
    FAILS(write(file, (char *)bytes + PAGE, 1), EFAULT);
    CHECK(pwrite(file, "z", 1, PAGE) == 1 && bytes[PAGE] == 'z' && bytes[2] == 'c');
    CHECK(ftruncate(file, 1) == 0 && bytes[2] == 0 &&
          end_of(IN_CHILD(_exit(bytes[PAGE]))) == -SIGBUS);
}

IN_BOTH_FOLDERS(a_mapping_follows_a_file_that_is_given_room)
{
    int file = file_of("a");
    char *bytes = map(PAGE, WRITABLE, MAP_SHARED, file);

    CHECK(posix_fallocate(file, 0, PAGE) == 0);
    bytes[200] = 'b';
    CHECK(msync(bytes, PAGE, MS_SYNC) == 0 && byte_at(file, 200) == 'b');
}

IN_BOTH_FOLDERS(a_mapping_holds_bytes_beyond_two_gibibytes)
{
    int file = file_of("");
    off_t place = 1L << 31;

    CHECK(pwrite(file, "a", 1, place) == 1 &&
          map(place + 1, PROT_READ, MAP_PRIVATE, file)[place] == 'a');
}

IN_BOTH_FOLDERS(a_mapping_has_no_more_rights_than_its_descriptor)
{
    CHECK(write(creat("file", 0600), "a", 1) == 1);

    int file = open("file", O_RDONLY);

    FAILS(mmap(NULL, PAGE, WRITABLE, MAP_SHARED, file, 0), EACCES);
    FAILS(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, open("file", O_WRONLY), 0), EACCES);
    FAILS(mprotect(map(PAGE, PROT_READ, MAP_SHARED, file), PAGE, WRITABLE), EACCES);
}

CASE(fork_copies_shares_wipes_or_leaves_out)
{
    char *own = map(3 * PAGE, WRITABLE, MAP_PRIVATE, -1);
    char *shared = map(PAGE, WRITABLE, MAP_SHARED, -1);

    memset(own, 1, 3 * PAGE);
    CHECK(madvise(own + PAGE, PAGE, MADV_WIPEONFORK) == 0 &&
          madvise(own + 2 * PAGE, PAGE, MADV_DONTFORK) == 0);

    pid_t child =
        IN_CHILD(CHECK(own[0]++ == 1 && own[PAGE] == 0); *shared = 5; _exit(own[2 * PAGE]));

    own[0] = 7;
    CHECK(end_of(child) == -SIGSEGV && own[0] == 7 && own[PAGE] == 1 && *shared == 5);
    CHECK(munmap(own, 3 * PAGE) == 0 && munmap(shared, PAGE) == 0);
}

CASE(unknown_advice_and_flags_are_refused)
{
    char *page = map(PAGE, WRITABLE, MAP_PRIVATE, -1);

    FAILS(madvise(page, PAGE, -1), EINVAL);
    FAILS(msync(page, PAGE, MS_SYNC | MS_ASYNC), EINVAL);
    FAILS(mprotect(page, PAGE, 0x100), EINVAL);
    FAILS(mmap(NULL, PAGE, PROT_READ, MAP_ANONYMOUS, -1, 0), EINVAL);
    CHECK(munmap(page, PAGE) == 0);
    FAILS(madvise(page, PAGE, MADV_NORMAL), ENOMEM);
}

ISOLATED_CASE(untouched_memory_costs_nothing)
{
    for (int i = 0; i < 16; i++)
        CHECK(mprotect(map(8 * MEBIBYTE, PROT_NONE, MAP_PRIVATE | MAP_STACK, -1) + PAGE,
                       8 * MEBIBYTE - PAGE, WRITABLE) == 0);
    map(512 * MEBIBYTE, WRITABLE, MAP_PRIVATE, -1)[0] = 1;
    CHECK(mmap((void *)(1UL << 60), PAGE, WRITABLE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) !=
          MAP_FAILED);
}

ISOLATED_CASE(named_and_sealed_memory)
{
    int named = shm_open("/case", O_RDWR | O_CREAT, 0600);
    int sealed = memfd_create("case", MFD_ALLOW_SEALING);

    CHECK(ftruncate(named, PAGE) == 0);
    CHECK(end_of(IN_CHILD(*map(PAGE, WRITABLE, MAP_SHARED, shm_open("/case", O_RDWR, 0)) = 9)) ==
          0);
    CHECK(byte_at(named, 0) == 9 && shm_unlink("/case") == 0);
    CHECK(write(sealed, "a", 1) == 1 &&
          fcntl(sealed, F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_SHRINK) == 0);
    FAILS(write(sealed, "a", 1), EPERM);
    FAILS(ftruncate(sealed, 0), EPERM);
}
