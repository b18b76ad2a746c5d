/* SPDX-License-Identifier: BSD-2-Clause */
/* A dynamically linked program. Each case is run by its name. */
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "tests/enclave/check.h"

#define ALL (PROT_READ | PROT_WRITE | PROT_EXEC)

static void *leave(void *argument)
{
    pthread_exit(argument);
}

CASE(threads_and_libraries)
{
    pthread_t thread;
    void *result;

    CHECK(pthread_create(&thread, NULL, leave, &result) == 0);
    CHECK(pthread_join(thread, &result) == 0 && result == &result);
}

CASE(plugin_is_loaded)
{
    void *plugin = dlopen("./plugin.so", RTLD_NOW);

    CHECK(plugin && *(int *)dlsym(plugin, "six") == 6);
}

CASE(plugin_is_refused)
{
    FILE *file = fopen("plugin.so", "r");

    CHECK(file && !dlopen("./plugin.so", RTLD_NOW));

    void *bytes = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, fileno(file), 0);

    FAILS(mprotect(bytes, PAGE, PROT_READ | PROT_EXEC), EACCES);
    CHECK(fclose(file) == 0);
}

CASE(library_without_code_is_refused)
{
    CHECK(access("data.so", R_OK) == 0 && !dlopen("./data.so", RTLD_NOW));
}

CASE(a_library_can_be_mapped_as_data)
{
    int file = open("data.so", O_RDONLY);
    char header[960];

    CHECK(read(file, header, sizeof(header)) == sizeof(header));
    CHECK(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, file, 0) != MAP_FAILED);
}

CASE(written_library_is_refused)
{
    CHECK(sendfile(creat("/tmp/data.so", 0700), open("data.so", O_RDONLY), NULL, MEBIBYTE) > 0);
    CHECK(dlopen("./data.so", RTLD_NOW) && !dlopen("/tmp/data.so", RTLD_NOW));
}

CASE(written_code_is_refused)
{
    int file = memfd_create("code", 0);

    FAILS(mmap(NULL, PAGE, ALL, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), EACCES);
    FAILS(mmap(NULL, PAGE, PROT_READ | PROT_EXEC, MAP_SHARED, file, 0), EACCES);
}

CASE(written_code_runs)
{
    uint32_t *code = mmap(NULL, PAGE, ALL, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    for (int value = 1; value <= 2; value++) {
        /* li a0, value; ret */
        code[0] = 0x00000513 | value << 20;
        code[1] = 0x00008067;
        __builtin___clear_cache((char *)code, (char *)(code + 2));
        CHECK(((int (*)(void))(uintptr_t)code)() == value);
    }
}

CASE(memory_is_touched)
{
    memset(mmap(NULL, 64 * MEBIBYTE, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 1,
           64 * MEBIBYTE);
}
