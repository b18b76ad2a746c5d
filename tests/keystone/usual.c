/* SPDX-License-Identifier: BSD-2-Clause */
/* usage: usual NAME. What Keystone's programs do with /dev/keystone_enclave. */
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/keystone/host.h"

#define USUAL_MEMORY (48 * MIB + 50 * PAGE)
#define USUAL_SHARED (2 * MIB)
#define REPORT_SIZE  2048

static void an_enclave_of_the_usual_size_gets_its_image_calls_and_exits(void)
{
    /* So that the first free address of the pool is not aligned. */
    host_create(16 * PAGE, PAGE);

    struct host host = host_create(USUAL_MEMORY, USUAL_SHARED);
    const struct layout *layout = &host.layout;
    uint64_t entry[] = {layout->base, USUAL_MEMORY,        layout->runtime, layout->application,
                        layout->free, layout->shared_base, USUAL_SHARED};

    REQUIRE(layout->handle >= 0x1000 && layout->handle <= INT_MAX);
    REQUIRE(layout->memory_size == USUAL_MEMORY && layout->base % (2 * MIB) == 0);
    REQUIRE(host_ask(&host, COMMAND_ADD, 40) == 40 && host_ask(&host, COMMAND_ADD, 2) == 42);
    REQUIRE(memcmp((void *)&host.shared[AT_ENTRY], entry, sizeof(entry)) == 0);
    for (uint64_t i = 1; i < IMAGE_PAGES; i++)
        REQUIRE(host_ask(&host, COMMAND_PEEK, layout->base + i * PAGE) == i * 0x0101010101010101);
    host.shared[USUAL_SHARED / 8 - 1] = 7;
    REQUIRE(host_ask(&host, COMMAND_PEEK, layout->shared_base + USUAL_SHARED - 8) == 7);
    host.shared[AT_WORDS] = 0xFEDCBA9876543210;

    struct turn last = host_run(&host, COMMAND_CALL, CALL_EXIT);

    REQUIRE(last.status == 0 && last.value == 0xFEDCBA9876543210);
    REQUIRE(host_turn(&host, RESUME).status == NOT_RESUMABLE);
    REQUIRE(host_error(&host, DESTROY) == 0 && device_info().enclaves == 1);
}

static void small_sizes_are_rounded_up_and_get_room_to_spare(void)
{
    struct host host = host_create(150 * PAGE, 2 * PAGE + 1);

    host_ask(&host, COMMAND_ADD, 0);
    REQUIRE(host.layout.memory_size == MIB && host.shared[AT_ENTRY + 1] == MIB);
    REQUIRE(host.shared[AT_ENTRY + 6] == 4 * PAGE);
    REQUIRE(host_create(249 * PAGE, PAGE).layout.memory_size == (249 + 64) * PAGE);
    host = host_create(2 * MIB + PAGE, 4 * MIB);
    REQUIRE(host.layout.memory_size == 4 * MIB && host.layout.base % (2 * MIB) == 0);
    REQUIRE(host_create(4 * MIB + PAGE, 1).layout.memory_size == 4 * MIB + PAGE);
}

static void pages_that_the_host_leaves_out_and_free_memory_are_zero(void)
{
    struct host host = host_open();

    host_fill(&host, SMALL, PAGE);
    *host_map(&host, (IMAGE_PAGES + 1) * PAGE, PAGE) = 1;
    host.layout.free += PAGE;
    host_finish(&host);
    REQUIRE(host_ask(&host, COMMAND_PEEK, host.layout.free - PAGE) == 0);
    REQUIRE(host_ask(&host, COMMAND_PEEK, host.layout.free) == 0);
}

static void a_run_comes_once_and_the_host_sees_each_interrupt_and_yield(void)
{
    struct host host = host_create(SMALL, PAGE);

    REQUIRE(host_turn(&host, RESUME).status == NOT_RESUMABLE);
    host.shared[AT_COMMAND] = COMMAND_SPIN;
    REQUIRE(host_turn(&host, RUN).status == INTERRUPTED);
    REQUIRE(host_turn(&host, RUN).status == NOT_FRESH);
    host.has_run = true;
    host_ask(&host, COMMAND_ADD, 0);
    host.shared[AT_COMMAND] = COMMAND_CALL;
    host.shared[AT_VALUE] = CALL_STOP;
    REQUIRE(host_turn(&host, RESUME).status == INTERRUPTED);
}

static void user_mode_reads_counters_that_move(void)
{
    struct host host = host_create(SMALL, PAGE);
    uint64_t before[3];
    cpu_set_t first;

    /* Each hart has counters of its own. */
    CPU_ZERO(&first);
    CPU_SET(0, &first);
    REQUIRE(sched_setaffinity(0, sizeof(first), &first) == 0);
    host_ask(&host, COMMAND_COUNT, 0);
    memcpy(before, (void *)&host.shared[AT_WORDS], sizeof(before));
    host_ask(&host, COMMAND_COUNT, 0);
    for (int i = 0; i < 3; i++)
        REQUIRE(host.shared[AT_WORDS + i] > before[i]);
}

static void a_child_carries_on_after_its_parent_has_gone(void)
{
    int ends[2];
    char result = 0;

    REQUIRE(pipe(ends) == 0);

    pid_t parent = fork();

    if (parent == 0) {
        struct host host = host_create(SMALL, PAGE);

        parent = getpid();
        host_ask(&host, COMMAND_ADD, 40);
        if (fork() != 0)
            _exit(0);
        while (getppid() == parent)
            usleep(1000);
        result = (char)host_ask(&host, COMMAND_ADD, 2);
        _exit(host_error(&host, DESTROY) || write(ends[1], &result, 1) != 1);
    }
    close(ends[1]);
    REQUIRE(wait_for(parent) == 0 && read(ends[0], &result, 1) == 1 && result == 42);
}

/* One process each. None goes on before all have their enclaves. */
static void crowd(unsigned count, uint64_t memory_size, uint64_t shared_size)
{
    int arrived[2];
    int gate[2];
    char byte = 0;

    REQUIRE(pipe(arrived) == 0 && pipe(gate) == 0);
    for (unsigned i = 0; i < count; i++) {
        if (fork() != 0)
            continue;

        struct host host = host_create(memory_size, shared_size);

        host_ask(&host, COMMAND_ADD, i);
        close(gate[1]);
        REQUIRE(write(arrived[1], &byte, 1) == 1 && close(arrived[1]) == 0);
        _exit(read(gate[0], &byte, 1) != 0 || host_ask(&host, COMMAND_ADD, 1) != i + 1);
    }
    close(arrived[1]);
    while (read(arrived[0], &byte, 1) == 1)
        continue;
    REQUIRE(device_info().enclaves == count);
    close(gate[1]);
    for (int status; count > 0; count--)
        REQUIRE(wait(&status) > 0 && status == 0);
}

static void a_hundred_processes_have_one_each(void)
{
    crowd(100, 16 * PAGE, 2 * PAGE);
}

/* test_device.py runs those below by name, and looks at what they print. */

static void large_crowd(void)
{
    crowd(100, USUAL_MEMORY, USUAL_SHARED);
}

static void crash(void)
{
    struct host host = host_create(SMALL, PAGE);

    snprintf((char *)&host.shared[AT_WORDS], 32, "words of its own\n");
    host_ask(&host, COMMAND_PRINT, 0);
    printf("%lu ", host_run(&host, COMMAND_CRASH, 0).status);
    printf("%lu\n", host_turn(&host, RESUME).status);
}

static void draw(void)
{
    struct host host = host_create(SMALL, PAGE);
    uint64_t status = host_run(&host, COMMAND_CALL, CALL_RANDOM).status;

    printf("%lu %lx\n", status, host.shared[AT_VALUE]);
}

/* The report, as long as Eyrie hands it out, is over the start of the runtime. */
static void attest(void)
{
    struct host host = host_create(SMALL, 2 * PAGE);

    host.shared[AT_WORDS] = host.layout.shared_base + PAGE;
    host.shared[AT_WORDS + 1] = host.layout.runtime;
    host.shared[AT_WORDS + 2] = 4;
    host_ask(&host, COMMAND_CALL, CALL_ATTEST);
    for (size_t i = 0; i < REPORT_SIZE; i++)
        printf("%02x", ((volatile uint8_t *)host.shared)[PAGE + i]);
}

static void show_loader(void)
{
    struct host host = host_open();

    host_fill(&host, SMALL, PAGE);

    const volatile uint8_t *loader = (volatile uint8_t *)host_map(&host, 0, PAGE);

    for (size_t i = 0; i < PAGE; i++)
        printf("%02x", loader[i]);
}

static void hold(void)
{
    struct host host = host_create(SMALL, PAGE);

    host_ask(&host, COMMAND_ADD, 1);
    printf("%d\n", getpid());
    fflush(stdout);
    REQUIRE(getchar() == EOF);
}

int main(int argc, char **argv)
{
    static const struct check checks[] = {
        CHECK(an_enclave_of_the_usual_size_gets_its_image_calls_and_exits),
        CHECK(small_sizes_are_rounded_up_and_get_room_to_spare),
        CHECK(pages_that_the_host_leaves_out_and_free_memory_are_zero),
        CHECK(a_run_comes_once_and_the_host_sees_each_interrupt_and_yield),
        CHECK(user_mode_reads_counters_that_move),
        CHECK(a_child_carries_on_after_its_parent_has_gone),
        CHECK(a_hundred_processes_have_one_each),
        {"large-crowd", large_crowd},
        {"crash", crash},
        {"draw", draw},
        {"attest", attest},
        {"loader", show_loader},
        {"hold", hold},
        {0},
    };

    return run_check(checks, argc, argv);
}
