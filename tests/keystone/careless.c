/* SPDX-License-Identifier: BSD-2-Clause */
/* usage: careless NAME. What /dev/keystone_enclave must refuse, or survive. */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/keystone/host.h"

static void steps_out_of_order_are_refused(void)
{
    static const unsigned long later[] = {TAKE_SHARED, FINALIZE, RUN, RESUME, DESTROY};
    struct host host = host_open();

    host.layout.handle = 0;
    for (size_t i = 0; i < sizeof(later) / sizeof(later[0]); i++)
        REQUIRE(host_error(&host, later[i]) == EINVAL);
    REQUIRE(!host_map(&host, 0, PAGE) && host_error(&host, 0x8050A402) == ENOTTY);
    REQUIRE(ioctl(host.file, TAKE_MEMORY, NULL) < 0 && errno == EFAULT);
    REQUIRE(host_take_memory(&host, 1) == 0);
    REQUIRE(host_take_memory(&host, 1) == EEXIST);
    host.layout.runtime = host.layout.application = host.layout.free = host.layout.base;
    REQUIRE(host_error(&host, FINALIZE) == EINVAL && host_error(&host, RUN) == EINVAL);
    REQUIRE(host_take_shared(&host, 1) == 0);
    REQUIRE(host_take_shared(&host, 1) == EEXIST);
    REQUIRE(host_error(&host, DESTROY) == 0 && pool_is_empty());
    REQUIRE(host_error(&host, DESTROY) == EINVAL);
    host_fill(&host, SMALL, PAGE);
    host_finish(&host);
    REQUIRE(host_error(&host, FINALIZE) == EINVAL && host_ask(&host, COMMAND_ADD, 1) == 1);
}

static void sizes_that_are_empty_or_wrap_are_refused(void)
{
    struct host host = host_open();

    REQUIRE(host_take_memory(&host, 0) == EINVAL);
    REQUIRE(host_take_memory(&host, (1UL << 52) + 1) == ENOMEM);
    REQUIRE(host_take_memory(&host, (1UL << 52) - 1) == ENOMEM);
    REQUIRE(host_take_memory(&host, 4) == 0);
    REQUIRE(host_take_shared(&host, 0) == EINVAL && host_take_shared(&host, -1UL) == EINVAL);
    REQUIRE(host_take_shared(&host, 4 * MIB + 1) == EINVAL);
}

static void a_layout_outside_the_memory_is_refused_and_can_be_corrected(void)
{
    static const uint64_t offsets[][3] = {
        {-PAGE, PAGE, PAGE}, {2 * PAGE, PAGE, 2 * PAGE}, {PAGE, 2 * PAGE, PAGE}, {0, 0, MIB + PAGE},
        {0, MIB, MIB},       {0, 0, PAGE + 8},           {0, 0, 1UL << 63},
    };
    struct host host = host_open();

    host_fill(&host, SMALL, PAGE);
    for (size_t i = 0; i < sizeof(offsets) / sizeof(offsets[0]); i++) {
        struct host wrong = host;

        wrong.layout.runtime = host.layout.base + offsets[i][0];
        wrong.layout.application = host.layout.base + offsets[i][1];
        wrong.layout.free = host.layout.base + offsets[i][2];
        REQUIRE(host_error(&wrong, FINALIZE) == EINVAL);
    }
    host_finish(&host);
    REQUIRE(host_ask(&host, COMMAND_ADD, 1) == 1);
}

static void a_handle_works_on_its_own_descriptor_only(void)
{
    struct host first = host_create(SMALL, PAGE);
    struct host second = host_create(SMALL, PAGE);
    struct host mixed = first;

    mixed.file = second.file;
    REQUIRE(host_error(&mixed, RUN) == EINVAL && host_error(&mixed, DESTROY) == EINVAL);
    REQUIRE(host_ask(&first, COMMAND_ADD, 1) == 1 && host_ask(&second, COMMAND_ADD, 2) == 2);
}

static void no_mapping_reaches_past_its_memory(void)
{
    struct host host = host_open();

    host_fill(&host, SMALL, 2 * PAGE);
    REQUIRE(host_map(&host, 0, MIB) && host_map(&host, MIB - PAGE, PAGE));
    REQUIRE(!host_map(&host, MIB, PAGE) && !host_map(&host, PAGE, MIB));
    REQUIRE(!host_map(&host, 1UL << 40, PAGE));
    host_finish(&host);
    REQUIRE(!host_map(&host, 0, 3 * PAGE) && !host_map(&host, 2 * PAGE, PAGE));
    REQUIRE(mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE, host.file, 0) == MAP_FAILED);
    REQUIRE(mremap((void *)host.shared, 2 * PAGE, 3 * PAGE, MREMAP_MAYMOVE) == MAP_FAILED);
}

static void a_mapping_ends_with_its_memory_in_a_child_too(void)
{
    struct host other = host_create(SMALL, PAGE);
    struct host host = host_open();

    host_fill(&host, SMALL, 2 * PAGE);

    volatile uint64_t *touched = host_map(&host, 0, PAGE);
    volatile uint64_t *untouched = host_map(&host, 0, PAGE);

    REQUIRE(!is_revoked(touched));
    host_finish(&host);
    REQUIRE(is_revoked(touched) && is_revoked(untouched) && !is_revoked(host.shared));

    pid_t child = fork();

    if (child == 0)
        _exit(is_revoked(host.shared) || host_error(&host, DESTROY) || !is_revoked(host.shared));
    REQUIRE(wait_for(child) == 0 && is_revoked(host.shared));
    host_fill(&host, SMALL, PAGE);
    REQUIRE(is_revoked(host.shared) && is_revoked(touched) && !is_revoked(other.shared));
}

/* Each round would cost 4 MiB if mappings kept their memory. */
static void a_host_that_neither_unmaps_nor_closes_loses_no_memory(void)
{
    long before = free_memory();

    for (int round = 0; round < 8; round++) {
        struct host host = host_open();

        host_fill(&host, 2 * MIB, 2 * MIB);

        volatile uint64_t *all = host_map(&host, 0, 2 * MIB);

        for (size_t i = 0; i < 2 * MIB; i += PAGE)
            (void)all[i / 8];
        if (round % 2)
            host_finish(&host);
        REQUIRE(host_error(&host, DESTROY) == 0);
    }
    REQUIRE(before - free_memory() < 6 << 10);
}

static void a_full_pool_or_table_refuses_and_then_serves_again(void)
{
    static struct tiny others[DORAMI_POOL_ENCLAVES];
    struct host host = host_open();

    REQUIRE(host_take_memory(&host, device_info().pool_size / PAGE) == ENOMEM);
    for (size_t i = 0; i < DORAMI_POOL_ENCLAVES; i++) {
        struct dorami_ioctl_create request = tiny_request(PAGE, PAGE);

        request.shared_size = PAGE;
        others[i].file = device_open();
        REQUIRE(ioctl(others[i].file, DORAMI_IOCTL_CREATE, &request) == 0);
    }
    host_fill(&host, SMALL, PAGE);
    REQUIRE(host_error(&host, FINALIZE) == EMFILE && close(others[0].file) == 0);
    host_finish(&host);
    REQUIRE(host_ask(&host, COMMAND_ADD, 1) == 1);
}

static void kill_host(bool while_loading)
{
    int ends[2];
    char byte = 0;

    REQUIRE(pipe(ends) == 0);

    pid_t child = fork();

    if (child == 0) {
        struct host host = host_open();

        host_fill(&host, while_loading ? 64 * MIB : SMALL, PAGE);
        if (while_loading)
            host.layout.free = host.layout.base + host.layout.memory_size;
        REQUIRE(write(ends[1], &byte, 1) == 1);
        host_finish(&host);
        _exit((int)host_ask(&host, COMMAND_SPIN, 0));
    }
    REQUIRE(read(ends[0], &byte, 1) == 1);
    usleep(100000);
    kill(child, SIGKILL);
    REQUIRE(WIFSIGNALED(wait_for(child)) && pool_is_empty());
}

static void killing_the_host_frees_it_while_it_loads_or_spins(void)
{
    kill_host(true);
    kill_host(false);
}

static struct host contested;
static pthread_barrier_t start;

/* Each goes on until the enclave is gone. */
static void *keep_running(void *unused)
{
    struct turn turn = {.handle = contested.layout.handle};

    pthread_barrier_wait(&start);
    while (ioctl(contested.file, RESUME, &turn) == 0)
        REQUIRE(turn.status == INTERRUPTED);
    REQUIRE(errno == EINVAL);
    return unused;
}

static void *keep_mapping(void *unused)
{
    volatile uint64_t *page;

    pthread_barrier_wait(&start);
    while ((page = host_map(&contested, 0, PAGE)) && !is_revoked(page))
        munmap((void *)page, PAGE);
    REQUIRE(!page || is_revoked(page));
    return unused;
}

static void a_destroy_races_with_threads_that_run_and_map(void)
{
    void *(*const work[])(void *) = {keep_running, keep_running, keep_mapping};
    pthread_t threads[3];

    pthread_barrier_init(&start, NULL, 4);
    for (unsigned round = 0; round < 5; round++) {
        contested = host_create(16 * PAGE, PAGE);
        contested.shared[AT_COMMAND] = COMMAND_SPIN;
        REQUIRE(host_turn(&contested, RUN).status == INTERRUPTED);
        for (int i = 0; i < 3; i++)
            REQUIRE(pthread_create(&threads[i], NULL, work[i], NULL) == 0);
        pthread_barrier_wait(&start);
        usleep(round * 2000);
        REQUIRE(host_error(&contested, DESTROY) == 0 && pool_is_empty());
        for (int i = 0; i < 3; i++)
            REQUIRE(pthread_join(threads[i], NULL) == 0);
    }
}

int main(int argc, char **argv)
{
    static const struct check checks[] = {
        CHECK(steps_out_of_order_are_refused),
        CHECK(sizes_that_are_empty_or_wrap_are_refused),
        CHECK(a_layout_outside_the_memory_is_refused_and_can_be_corrected),
        CHECK(a_handle_works_on_its_own_descriptor_only),
        CHECK(no_mapping_reaches_past_its_memory),
        CHECK(a_mapping_ends_with_its_memory_in_a_child_too),
        CHECK(a_host_that_neither_unmaps_nor_closes_loses_no_memory),
        CHECK(a_full_pool_or_table_refuses_and_then_serves_again),
        CHECK(killing_the_host_frees_it_while_it_loads_or_spins),
        CHECK(a_destroy_races_with_threads_that_run_and_map),
        {0},
    };

    return run_check(checks, argc, argv);
}
