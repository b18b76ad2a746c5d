/* SPDX-License-Identifier: BSD-2-Clause */
/* The driver serves plain calls on lent sockets, and leaves all others to the enclave's owner. */
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/driver/tiny.h"

#define CAPACITY 16
#define TEXT     "0123456789abcdefghij"
#define LEFT     (-1000) /* to the owner, untried */

#define SEND(...)      ask(DORAMI_SOCKET_SEND, (const uint64_t[5]){__VA_ARGS__})
#define RECEIVE(...)   ask(DORAMI_SOCKET_RECEIVE, (const uint64_t[5]){__VA_ARGS__})
#define SEND_FILE(...) ask(DORAMI_SOCKET_SEND_FILE, (const uint64_t[5]){__VA_ARGS__})

enum {
    SOCKET,
    READABLE,
    WRITABLE,
    EMPTY,
    BEYOND
};

static int device;
static int ends[2];
static uint64_t table[BEYOND + 1];
static struct dorami_socket_call *call;
static char *data;
static struct tiny_shared *tiny;
static uint64_t *errand;

/* The operation lies where the enclave keeps its sum, so only its first call names that one. */
static long ask_once(uint64_t operation, const uint64_t words[5])
{
    static uint64_t sum;
    struct dorami_ioctl_run_thread run = {0};

    call->operation = operation - sum;
    call->socket = words[0];
    memcpy(call->arguments, words + 1, sizeof(call->arguments));
    call->result = LEFT;
    while (ioctl(device, DORAMI_IOCTL_RUN_THREAD, &run) != 0)
        REQUIRE(errno == EINTR && *errand);
    sum = call->operation;
    REQUIRE(run.outcome.event == DORAMI_EVENT_CALL &&
            sum == (call->result == LEFT ? operation : 2 * operation));
    return run.outcome.value ? -(long)run.outcome.value : call->result;
}

/* The driver also leaves a call when Linux has work for this task, as after some ticks. */
static long ask(uint64_t operation, const uint64_t words[5])
{
    long result = LEFT;

    for (int try = 0; try < 8 && result == LEFT; try++)
        result = ask_once(operation, words);
    return result;
}

static bool peer_gets(const char *text)
{
    char got[sizeof(TEXT)] = "";

    return read(ends[1], got, sizeof(got) - 1) > 0 && strcmp(got, text) == 0;
}

static int lend(uint64_t context, uint64_t call_at, uint64_t errand_at, uintptr_t data_at,
                uint64_t capacity)
{
    struct dorami_ioctl_lend request = {context,  call_at,          errand_at, data_at,
                                        capacity, (uintptr_t)table, BEYOND};

    return ioctl(device, DORAMI_IOCTL_LEND, &request) == 0 ? 0 : errno;
}

static void prepare(void)
{
    struct dorami_ioctl_create_threaded request = {tiny_request(PAGE, MIB), 1};
    uint64_t size = request.plain.shared_size;
    int writable = open("lent", O_WRONLY | O_CREAT, 0600);

    device = device_open();
    REQUIRE(lend(0, 0, 0, 0, 0) == ENXIO &&
            ioctl(device, DORAMI_IOCTL_CREATE_THREADED, &request) == 0);

    char *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, device, 0);

    REQUIRE(shared != MAP_FAILED && write(writable, TEXT, strlen(TEXT)) > 0 &&
            socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    call = (void *)(shared + offsetof(struct tiny_shared, value));
    data = shared + PAGE;
    tiny = (void *)shared;
    errand = (void *)(shared + 2 * PAGE);
    table[SOCKET] = table[BEYOND] = ends[0] + 1 + (7UL << 32);
    table[READABLE] = open("lent", O_RDONLY) + 1;
    table[WRITABLE] = writable + 1;
    REQUIRE(lend(1, 0, 0, 0, 0) == EINVAL && lend(0, 4, 0, 0, 0) == EINVAL &&
            lend(0, size - 8, 0, 0, 0) == EINVAL && lend(0, -8UL, 0, 0, 0) == EINVAL);
    REQUIRE(lend(0, 0, size, 0, 0) == EINVAL && lend(0, 0, 4, 0, 0) == EINVAL &&
            lend(0, 0, 0, -PAGE, 1) == EINVAL && lend(0, 0, 0, 0, DORAMI_SHARED_MAX + 1) == EINVAL);
    REQUIRE(SEND(SOCKET, 1) == LEFT);
    REQUIRE(lend(0, offsetof(struct tiny_shared, value), 2 * PAGE, (uintptr_t)data, CAPACITY) == 0);
}

static void plain_calls_are_served(void)
{
    REQUIRE(RECEIVE(SOCKET, CAPACITY) == -EAGAIN && write(ends[1], TEXT, 5) == 5);
    REQUIRE(RECEIVE(SOCKET, CAPACITY, MSG_DONTWAIT) == 5 && strcmp(data, "01234") == 0);
    REQUIRE(SEND(SOCKET, 3, MSG_NOSIGNAL) == 3 && peer_gets("012"));
    REQUIRE(SEND_FILE(SOCKET, READABLE, 17, CAPACITY) == 3 && peer_gets("hij"));
}

static void others_are_left(void)
{
    REQUIRE(SEND(EMPTY, 1) == LEFT && SEND(BEYOND, 1) == LEFT && SEND(WRITABLE, 1) == LEFT);
    REQUIRE(SEND(SOCKET, CAPACITY + 1) == LEFT && RECEIVE(SOCKET, CAPACITY + 1) == LEFT);
    REQUIRE(RECEIVE(SOCKET, 1, MSG_PEEK) == LEFT && RECEIVE(SOCKET, 1, 0, 1) == LEFT &&
            RECEIVE(SOCKET, 1, 0, 0, 1) == LEFT);
    call->address_size = 1;
    REQUIRE(SEND(SOCKET, 1) == LEFT);
    call->address_size = 0;
    REQUIRE(SEND_FILE(SOCKET, WRITABLE, 0, 1) == LEFT && SEND_FILE(SOCKET, SOCKET, 0, 1) == LEFT &&
            SEND_FILE(SOCKET, EMPTY, 0, 1) == LEFT && SEND_FILE(WRITABLE, READABLE, 0, 1) == LEFT);
    REQUIRE(SEND_FILE(SOCKET, READABLE, -1UL, 1) == LEFT &&
            SEND_FILE(SOCKET, READABLE, strlen(TEXT), 1) == LEFT &&
            SEND_FILE(SOCKET, READABLE, 0, CAPACITY + 1) == LEFT);
    REQUIRE(ioctl(device, DORAMI_IOCTL_INTERRUPT, 0) == 0 &&
            ask_once(DORAMI_SOCKET_SEND, (const uint64_t[5]){SOCKET, 1}) == LEFT);
    REQUIRE(SEND(SOCKET, 1) == 1 && peer_gets("0"));
}

static void an_errand_comes_before_sending_and_spinning(void)
{
    *errand = 1;
    REQUIRE(SEND(SOCKET, 1) == LEFT && SEND_FILE(SOCKET, READABLE, 0, 1) == LEFT &&
            RECEIVE(SOCKET, 1) == -EAGAIN);
    tiny->command = TINY_SPIN;
    REQUIRE(ioctl(device, DORAMI_IOCTL_RUN_THREAD, &(struct dorami_ioctl_run_thread){0}) < 0 &&
            errno == EINTR);
    tiny->command = TINY_ADD;
    *errand = 0;
}

/* usage: lending seccomp|ptrace. Neither can be undone. */
int main(int argc, char **argv)
{
    struct sock_filter allow = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);

    prepare();
    plain_calls_are_served();
    others_are_left();
    an_errand_comes_before_sending_and_spinning();
    /* With no SIGPIPE. */
    REQUIRE(close(ends[1]) == 0 && SEND(SOCKET, 1) == -EPIPE);
    REQUIRE(strcmp(argv[argc - 1], "ptrace") == 0
                ? ptrace(PTRACE_TRACEME, 0, NULL, NULL) == 0
                : prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){1, &allow}) == 0);
    REQUIRE(SEND(SOCKET, 1) == LEFT);
    return 0;
}
