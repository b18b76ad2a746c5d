/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/driver/tiny.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define IMAGE_MOST  (256 * MIB)
#define SHARED_SIZE (9 * PAGE)

extern const char tiny_code[], tiny_code_end[];

void fail(const char *condition, const char *file, int line)
{
    fprintf(stderr, "%s:%d: not true: %s (%s)\n", file, line, condition, strerror(errno));
    _exit(EXIT_FAILURE);
}

int device_open(void)
{
    int file = open(DORAMI_DEVICE, O_RDWR);

    REQUIRE(file >= 0);
    return file;
}

struct dorami_ioctl_info device_info(void)
{
    struct dorami_ioctl_info info;
    int file = device_open();

    REQUIRE(ioctl(file, DORAMI_IOCTL_INFO, &info) == 0);
    close(file);
    return info;
}

bool pool_is_empty(void)
{
    struct dorami_ioctl_info info = device_info();

    return info.enclaves == 0 && info.pool_free == info.pool_size;
}

long free_memory(void)
{
    FILE *zones = fopen("/proc/zoneinfo", "r");
    char line[256];
    long pages = 0;

    REQUIRE(zones);
    while (fgets(line, sizeof(line), zones))
        if (strstr(line, "pages free") || strstr(line, " count:"))
            pages += strtol(strpbrk(line, "0123456789"), NULL, 10);
    fclose(zones);
    return pages * (long)(PAGE / 1024);
}

struct dorami_ioctl_create tiny_request(size_t image_size, size_t memory_size)
{
    static char image[IMAGE_MOST];

    memcpy(image, tiny_code, (uintptr_t)tiny_code_end - (uintptr_t)tiny_code);
    return (struct dorami_ioctl_create){.image = (uintptr_t)image,
                                        .image_size = image_size,
                                        .memory_size = memory_size,
                                        .shared_size = SHARED_SIZE};
}

struct tiny tiny_create(size_t image_size, size_t memory_size)
{
    struct dorami_ioctl_create request = tiny_request(image_size, memory_size);
    struct tiny tiny = {.file = device_open()};

    REQUIRE(ioctl(tiny.file, DORAMI_IOCTL_CREATE, &request) == 0);
    tiny.shared = mmap(NULL, SHARED_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, tiny.file, 0);
    REQUIRE(tiny.shared != MAP_FAILED);
    return tiny;
}

void tiny_close(struct tiny tiny)
{
    REQUIRE(munmap((void *)tiny.shared, SHARED_SIZE) == 0 && close(tiny.file) == 0);
}

int tiny_run(struct tiny tiny, enum tiny_command command, struct dorami_ioctl_run *result)
{
    tiny.shared->command = command;
    return ioctl(tiny.file, DORAMI_IOCTL_RUN, result) == 0 ? 0 : errno;
}

uint64_t tiny_add(struct tiny tiny, uint64_t value)
{
    struct dorami_ioctl_run result;

    tiny.shared->value = value;
    REQUIRE(tiny_run(tiny, TINY_ADD, &result) == 0 && result.event == DORAMI_EVENT_CALL);
    return tiny.shared->value;
}

void require_whole_pool(void)
{
    static struct tiny all[DORAMI_POOL_ENCLAVES];
    struct dorami_ioctl_create request = tiny_request(PAGE, PAGE);
    int file = device_open();

    REQUIRE(pool_is_empty());
    for (size_t i = 0; i < DORAMI_POOL_ENCLAVES; i++) {
        all[i] = tiny_create(PAGE, 2 * PAGE);
        tiny_add(all[i], i);
    }
    REQUIRE(ioctl(file, DORAMI_IOCTL_CREATE, &request) < 0 && errno == EMFILE);
    for (size_t i = 0; i < DORAMI_POOL_ENCLAVES; i++) {
        REQUIRE(tiny_add(all[i], 1) == i + 1);
        tiny_close(all[i]);
    }
    request.memory_size = device_info().pool_size - DORAMI_CONTROL_SIZE;
    REQUIRE(ioctl(file, DORAMI_IOCTL_CREATE, &request) == 0 && device_info().pool_free == 0);
    REQUIRE(close(file) == 0 && pool_is_empty());
}
