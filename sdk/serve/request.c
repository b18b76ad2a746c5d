/* SPDX-License-Identifier: BSD-2-Clause */
/* One request: its operation, and the slots that it names. */
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sdk/serve/host.h"

#define GROUP_SIZE 16

long serve(struct worker *worker)
{
    static long (*const groups[])(struct worker *, const uint64_t *) = {
        [HOST_GREET / GROUP_SIZE] = serve_process, [HOST_READ / GROUP_SIZE] = serve_file,
        [HOST_STAT / GROUP_SIZE] = serve_status,   [HOST_OPEN / GROUP_SIZE] = serve_name,
        [HOST_SOCKET / GROUP_SIZE] = serve_socket, [HOST_POLL / GROUP_SIZE] = serve_wait,
    };
    const volatile struct message *message = worker->message;
    struct host *host = worker->host;
    uint64_t operation = worker->operation = message->operation;
    long result;

    if (operation >= HOST_OPERATIONS)
        return -ENOSYS;
    for (size_t i = 0; i < sizeof(worker->a) / sizeof(worker->a[0]); i++)
        worker->a[i] = message->arguments[i];
    do {
        result = groups[operation / GROUP_SIZE](worker, worker->a);
        while (worker->held_count > 0)
            host->slots[worker->held[--worker->held_count]].users--;
    } while (result == -EINTR && !host->common.fatal_signal && !host->has_ended);
    /* Some drivers and file systems have errors of their own. The runtime would take those for a
     * lie. */
    return result >= 0 || host_error_is_possible(operation, result) ? result : -EIO;
}

int slot_use(struct worker *worker, uint64_t slot, int *traits)
{
    int word = 0;

    if (slot < SLOTS) {
        worker->held[worker->held_count++] = slot;
        worker->host->slots[slot].users++;
        word = worker->host->slots[slot].word;
    }
    if (traits)
        *traits = word & SLOT_TRAITS;
    return (word & ~SLOT_TRAITS) - 1;
}

long slot_fill(struct host *host, uint64_t slot, long file, int traits)
{
    if (file < 0)
        return file;
    if (slot >= SLOTS || file + 1 >= SLOT_INHERITED ||
        !atomic_compare_exchange_strong(&host->slots[slot].word, &(int){0},
                                        (int)(file + 1) | traits)) {
        close((int)file);
        return -EBADF;
    }
    for (size_t limit = host->slot_limit; limit <= slot;)
        atomic_compare_exchange_strong(&host->slot_limit, &limit, slot + 1);
    return 0;
}

/* A descriptor that is closed while in use could come to stand for one of the host's own files. */
long slot_close(struct host *host, uint64_t slot)
{
    int file = slot < SLOTS ? (atomic_exchange(&host->slots[slot].word, 0) & ~SLOT_TRAITS) - 1 : -1;

    if (file < 0)
        return -EBADF;
    while (host->slots[slot].users > 0 && !host->common.fatal_signal)
        usleep(1000);
    if (host->slots[slot].users > 0)
        return -EBADF;
    host->lent[slot] = 0;
    watcher_forget(host, slot, file);
    return syscall(SYS_close, file) == 0 || errno == EINTR ? 0 : -errno;
}

long target_take(struct target *target, struct worker *worker, uint64_t slot, unsigned index)
{
    const volatile char *name = worker->message->names[index];
    size_t length = 0;

    while (length < NAME_SIZE && (target->name[length] = name[length]))
        length++;
    target->file = slot_use(worker, slot, &target->traits);
    if (length == NAME_SIZE || target->file < 0)
        return length == NAME_SIZE ? -ENAMETOOLONG : -ESTALE;
    if (length > 0 && ((target->traits & SLOT_INHERITED) || strchr(target->name, '/') ||
                       strcmp(target->name, "..") == 0))
        return -EACCES;
    return 0;
}

struct descriptor_path descriptor_path(int file)
{
    struct descriptor_path path;

    snprintf(path.text, sizeof(path.text), "/proc/self/fd/%d", file);
    return path;
}
