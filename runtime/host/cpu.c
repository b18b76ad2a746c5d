/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/host/cpu.h"

#define SPINS_BEFORE_YIELD 2000

struct cpu cpus[CPUS_MAX];
unsigned cpu_count;
struct cpu *cpu;
struct message *host;
struct thread *current;

static uint32_t is_locked;
static uint64_t kicks;

/* Needs no lock, and leaves the rest of the message alone. */
static void tell_host(const struct cpu *self, enum host_operation operation, uint64_t value)
{
    self->message->operation = operation;
    self->message->arguments[0] = value;
    machine_call_monitor(0, 0, 0, 0, DORAMI_SBI_CALL_HOST);
}

/* The processor that will clear the word may be waiting for this very hart. */
static void wait_until_clear(const struct cpu *self, const uint32_t *word)
{
    for (uint64_t spins = 1; __atomic_load_n(word, __ATOMIC_ACQUIRE); spins++)
        if (spins % SPINS_BEFORE_YIELD == 0)
            tell_host(self, HOST_YIELD, spins / SPINS_BEFORE_YIELD);
}

static __attribute__((noinline)) void refresh(struct cpu *self)
{
    if (self->staleness & STALE_PAGES)
        machine_flush_pages();
    if (self->staleness & STALE_CODE)
        machine_flush_code();
    self->staleness = 0;
}

static inline void enter(struct cpu *self)
{
    cpu = self;
    host = self->message;
    current = self->thread;
    if (self->staleness)
        refresh(self);
}

/* Apart, so that the usual way saves no registers. */
static __attribute__((noinline)) void contend(struct cpu *self)
{
    do
        wait_until_clear(self, &is_locked);
    while (__atomic_exchange_n(&is_locked, true, __ATOMIC_ACQUIRE));
    enter(self);
}

void cpu_lock(struct cpu *self)
{
    if (__atomic_exchange_n(&is_locked, true, __ATOMIC_ACQUIRE))
        contend(self);
    else
        enter(self);
}

void cpu_unlock(void)
{
    const struct cpu *self = cpu;
    uint64_t wanted = kicks;

    kicks = 0;
    __atomic_store_n(&is_locked, false, __ATOMIC_RELEASE);
    if (wanted)
        tell_host(self, HOST_KICK, wanted);
}

struct trap cpu_run_program(struct user_registers *registers)
{
    struct cpu *self = cpu;

    if (self->staleness)
        refresh(self);
    __atomic_store_n(&self->in_program, true, __ATOMIC_RELAXED);
    cpu_unlock();

    struct trap trap = machine_run_user(registers, &self->message->attention);

    __atomic_store_n(&self->in_program, false, __ATOMIC_RELEASE);
    cpu_lock(self);
    return trap;
}

void cpu_kick(const struct cpu *other)
{
    kicks |= 1UL << other->index;
}

void cpu_use_table(const uint64_t *root)
{
    if (cpu->root_table == root)
        return;
    cpu->root_table = root;
    cpu->staleness &= ~STALE_PAGES;
    machine_use_table(root);
}

void cpus_mark_stale(enum staleness staleness)
{
    for (unsigned i = 0; i < cpu_count; i++)
        cpus[i].staleness |= staleness;
}

void cpus_recall(const uint64_t *root)
{
    uint64_t running = 0;

    for (unsigned i = 0; i < cpu_count; i++) {
        if (cpus[i].root_table != root)
            continue;
        cpus[i].staleness |= STALE_PAGES;
        if (__atomic_load_n(&cpus[i].in_program, __ATOMIC_ACQUIRE))
            running |= 1UL << i;
    }
    if (running)
        tell_host(cpu, HOST_KICK, running);
    for (unsigned i = 0; running >> i; i++)
        if (running >> i & 1)
            wait_until_clear(cpu, &cpus[i].in_program);
}
