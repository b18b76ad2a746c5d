/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Serving the operations of runtime/protocol.h. The enclave is not trusted, and its other threads
 * run on while one is served: whatever is checked here is first copied out of the shared buffer.
 */
#ifndef SDK_SERVE_HOST_H
#define SDK_SERVE_HOST_H

#include <pthread.h>
#include <stdatomic.h>

#include "runtime/protocol.h"
#include "sdk/enclave.h"

/* A slot's word holds one more than its descriptor, and these. */
enum slot_trait {
    SLOT_INHERITED = 1 << 28, /* no grant covers it */
    SLOT_BLOCKING = 1 << 29,
    SLOT_NETLINK = 1 << 30,
    SLOT_TRAITS = SLOT_INHERITED | SLOT_BLOCKING | SLOT_NETLINK
};

struct slot {
    atomic_int word;
    atomic_int users;
    uint32_t watched; /* events; under the watcher's lock */
    bool is_in_watcher;
};

/* The thread that runs one of the enclave's processors. */
struct worker {
    struct host *host;
    struct message *message;
    unsigned index;
    pthread_t thread;
    atomic_bool is_started;
    atomic_bool is_waiting;
    int bell; /* an eventfd */
    uint64_t operation;
    uint64_t a[5];
    /* The slots that the request has used so far. */
    uint16_t held[POLL_MAX + 1];
    size_t held_count;
};

/* Waits, for the processors that are busy, for the alarm and for watched slots. */
struct watcher {
    pthread_mutex_t lock;
    pthread_t thread;
    bool is_started;
    int set;
    int timer;
};

struct grant {
    char *place;
    int folder;
};

struct host {
    struct dorami_enclave common;
    struct board *board;
    size_t capacity;
    struct host_greeting greeting;
    struct grant *grants;
    size_t grant_count;
    int vault_folder;             /* locked; or -1 */
    pthread_mutex_t user_lock;    /* around the user's functions */
    pthread_mutex_t life_lock;    /* around starting threads, and ending */
    pthread_mutex_t closing_lock; /* around the board's `closing` */
    atomic_bool has_ended;
    long end_result;
    struct dorami_ioctl_run end;
    struct watcher watcher;
    atomic_size_t slot_limit; /* none from here on was ever filled */
    struct worker workers[CPUS_MAX];
    struct slot slots[SLOTS];
    /* The table of DORAMI_IOCTL_LEND, by slot. */
    _Atomic uint64_t lent[SLOTS];
    _Atomic uint64_t lendings;
};

/* Each gives the operation's result, negative for an errno. */
long serve(struct worker *worker);
long serve_process(struct worker *worker, const uint64_t *a);
long serve_file(struct worker *worker, const uint64_t *a);
long serve_status(struct worker *worker, const uint64_t *a);
long serve_name(struct worker *worker, const uint64_t *a);
long serve_socket(struct worker *worker, const uint64_t *a);
long serve_wait(struct worker *worker, const uint64_t *a);
long serve_idle(struct worker *worker, int64_t patience);

/* A slot's descriptor, which stays open until the request ends; or -1, which the kernel refuses. */
int slot_use(struct worker *worker, uint64_t slot, int *traits);
/* Puts a new descriptor into a free slot, or closes it. Passes a negative errno on. */
long slot_fill(struct host *host, uint64_t slot, long file, int traits);
long slot_close(struct host *host, uint64_t slot);

/* One part of a path, or an empty name, and the folder or file that it belongs to. */
struct target {
    int file;
    int traits;
    char name[NAME_SIZE];
};

long target_take(struct target *target, struct worker *worker, uint64_t slot, unsigned index);
/* A path that leads to the very file of a descriptor. */
struct descriptor_path {
    char text[32];
} descriptor_path(int file);
long give_status(struct message *message, int file, const char *name);

/* A driver that knows how then serves the worker's plainest calls on the sockets that are lent. */
void lending_begin(const struct worker *worker);
/* As slot_fill, for a socket or a granted file. It is lent unless it has traits. */
long lending_fill(struct worker *worker, uint64_t slot, long file, int traits);
/* The result of a call in which the driver met this error. */
long lending_failure(const struct worker *worker, uint32_t error);

bool vault_folder_open(struct host *host, const char *path, struct dorami_error *error);
long vault_folder_keep(const struct host *host);

long workers_run(struct dorami_enclave *enclave, struct dorami_ioctl_run *end);
void workers_kick(struct host *host, uint64_t mask);
/* Has some processor look at the board. Safe in a signal handler. */
void workers_alert(struct host *host);
/* With all signals blocked. False if the enclave has ended, or there can be no more threads. */
bool host_start_thread(struct host *host, pthread_t *thread, void *(*run)(void *), void *argument);

bool watcher_open(struct watcher *watcher);
long watcher_watch(struct host *host, uint64_t number, int file, uint32_t events);
void watcher_forget(struct host *host, uint64_t number, int file);
long watcher_set_alarm(struct host *host, uint64_t nanoseconds);
void watcher_stop(struct host *host);

#endif
