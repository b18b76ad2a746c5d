/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The enclave's processors: contexts of the monitor, which the host runs when it likes.
 *
 * One lock guards all of the runtime's data. A processor holds it except while it runs a program,
 * is idle, or makes a call to the host that is marked as unlocked. Nothing rests on the host's
 * running or interrupting a processor when asked, but that the enclave goes on.
 */
#ifndef RUNTIME_HOST_CPU_H
#define RUNTIME_HOST_CPU_H

#include "runtime/machine/machine.h"
#include "runtime/protocol.h"

enum staleness {
    STALE_PAGES = 1,
    STALE_CODE = 2
};

struct cpu {
    struct message *message;
    const uint64_t *root_table;
    uint32_t in_program;
    unsigned staleness;
    unsigned index;
    /* The scheduler's. */
    bool is_idle;
    bool must_yield;
    struct thread *thread;
    struct continuation idle;
};

extern struct cpu cpus[CPUS_MAX];
extern unsigned cpu_count;
/* The lock's holder, its message, and the thread that it runs, which is NULL while it is idle. */
extern struct cpu *cpu;
extern struct message *host;
extern struct thread *current;

void cpu_lock(struct cpu *self);
void cpu_unlock(void);
/* Gives up the lock while the current thread's program runs. */
struct trap cpu_run_program(struct user_registers *registers);

/* Has the host start, wake or interrupt a processor, once the lock is free. */
void cpu_kick(const struct cpu *other);
void cpu_use_table(const uint64_t *root);
/* Makes every processor fence before it next runs the runtime or a program. */
void cpus_mark_stale(enum staleness staleness);
/* When this returns, no processor uses a translation of the table until the lock is given up. */
void cpus_recall(const uint64_t *root);

#endif
