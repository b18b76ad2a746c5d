/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/scheduler.h"

#include "runtime/memory/heap.h"
#include "runtime/tasks/news.h"

#define IDLE_STACK_SIZE (2 * PAGE_SIZE)
#define HAND_OVER_TIME  (2 * MILLISECOND)
#define GRACE_CALLS     3
#define DISGRACE_SLEEPS 16

static struct list ready;
static struct timer slice;
static struct thread *departed;

static void enqueue(struct thread *thread)
{
    thread->state = THREAD_READY;
    list_append(&ready, &thread->queued);
}

static void rouse(struct cpu *other)
{
    other->is_idle = false;
    cpu_kick(other);
}

void thread_wake(struct thread *thread)
{
    thread->is_woken = true;
    if (thread->state == THREAD_ASLEEP)
        enqueue(thread);
    else if (thread->state == THREAD_IN_HOST && thread->cpu->is_idle)
        rouse(thread->cpu);
}

void thread_interrupt(struct thread *thread)
{
    thread_wake(thread);
    if (thread->state == THREAD_RUNNING && thread != current)
        cpu_kick(thread->cpu);
}

void scheduler_arrive(void)
{
    if (departed)
        thread_free(departed);
    departed = NULL;
    if (!current)
        return;
    machine_load_floats(&current->floats);
    if (machine.vector_size)
        machine_load_vectors(current->vectors);
}

/* To the next thread that is ready, or to the idle stack. */
static void switch_away(void)
{
    struct thread *from = current;
    struct thread *to = LIST_FIRST(&ready, struct thread, queued);
    long now = clock_spent();

    if (from) {
        from->spent += now - from->running_since;
        machine_save_floats(&from->floats);
        if (from->vectors)
            machine_save_vectors(from->vectors);
    }
    if (to) {
        list_remove(&ready, &to->queued);
        to->state = THREAD_RUNNING;
        to->cpu = cpu;
        to->running_since = now;
    }
    /* Only the processors that run a space's threads use its table, so it can end with them. */
    cpu_use_table(to ? to->process->space->root : machine.root_table);
    cpu->must_yield = false;
    current = cpu->thread = to;
    machine_switch(from ? &from->continuation : &cpu->idle, to ? &to->continuation : &cpu->idle);
    scheduler_arrive();
}

void scheduler_depart(void)
{
    departed = current;
    for (;;)
        switch_away();
}

static void time_out(struct timer *timer)
{
    thread_wake(CONTAINER(timer, struct thread, timeout));
}

void thread_suspend(long deadline)
{
    if (current->is_woken)
        return;
    current->timeout.fire = time_out;
    timer_set(&current->timeout, deadline);
    current->grace = current->grace < 0 ? current->grace + 1 : GRACE_CALLS;
    current->state = THREAD_ASLEEP;
    switch_away();
    timer_set(&current->timeout, FOREVER);
}

void thread_yield(void)
{
    cpu->must_yield = false;
    if (!ready.first)
        return;
    enqueue(current);
    switch_away();
}

/* Gives an idle processor to each ready thread, and says whether there were enough. */
static bool rouse_idle_cpus(void)
{
    const struct link *next = ready.first;

    for (unsigned i = 0; i < cpu_count && next; i++) {
        if (cpus[i].is_idle) {
            rouse(&cpus[i]);
            next = next->next;
        }
    }
    return !next;
}

static void end_slice(struct timer *timer)
{
    long now = clock_spent();

    (void)timer;
    if (!ready.first)
        return;

    bool is_enough = rouse_idle_cpus();

    for (struct cpu *other = cpus; other < cpus + cpu_count; other++) {
        struct thread *thread = other->thread;

        if (!thread || thread->state != THREAD_RUNNING)
            continue;
        if (now - thread->running_since > HAND_OVER_TIME / 8)
            thread->grace = -DISGRACE_SLEEPS;
        other->must_yield = !is_enough;
        if (!is_enough && other != cpu)
            cpu_kick(other);
    }
}

/*
 * A thread that wakes another often sleeps at once, and then its own processor serves sooner than
 * one that the host must wake. So it gets a few calls' grace after each sleep, unless it was lately
 * found to keep a thread waiting.
 */
static void share_work(void)
{
    bool has_idle = false;

    for (unsigned i = 0; i < cpu_count; i++)
        has_idle |= cpus[i].is_idle;

    bool defers = has_idle && current->grace > 0;

    if (defers)
        current->grace--;
    else if (has_idle)
        rouse_idle_cpus();
    /* Even then, since the host may be unable to start a processor. */
    if (!slice.is_set)
        timer_set(&slice, clock_now() + (defers ? HAND_OVER_TIME : SLICE));
}

static __attribute__((noinline)) void share(void)
{
    if (read_once(host->attention)) {
        const struct link *last = ready.last;

        news_take();
        /* What has slept is likely to be brief. */
        cpu->must_yield |= ready.last != last && !rouse_idle_cpus();
    }
    if (cpu->must_yield)
        thread_yield();
    if (ready.first)
        share_work();
    timers_tell_host();
}

void scheduler_share(void)
{
    if (read_once(host->attention) || cpu->must_yield || ready.first || timers_are_untold)
        share();
}

bool scheduler_lend(long now)
{
    if (ready.first)
        return false;
    current->spent += now - current->running_since;
    current->state = THREAD_IN_HOST;
    cpu->is_idle = true;
    return true;
}

void scheduler_take_back(long now)
{
    current->state = THREAD_RUNNING;
    current->running_since = now;
    cpu->is_idle = false;
}

void scheduler_expect_delay(void)
{
    for (unsigned i = 0; i < cpu_count && threads_count() > 1; i++) {
        if (cpus[i].is_idle) {
            rouse(&cpus[i]);
            break;
        }
    }
    timers_tell_host();
}

void scheduler_run(void)
{
    for (;;) {
        scheduler_arrive();
        if (ready.first) {
            switch_away();
            continue;
        }

        long next = timers_next();
        long now = next == FOREVER ? 0 : clock_now();

        cpu->is_idle = true;
        if (next > now && !read_once(host->attention))
            host_call_unlocked(HOST_IDLE, 0, next - now);
        cpu->is_idle = false;
        news_take();
    }
}

static void start_cpu(void *self)
{
    cpu_lock(self);
    cpu->is_idle = false;
    news_take();
    scheduler_run();
}

void scheduler_init(unsigned count)
{
    struct monitor_reply contexts = machine_call_monitor(0, 0, 0, 0, DORAMI_SBI_ENABLE_THREADS);

    slice.fire = end_slice;
    while (!contexts.error && cpu_count < smaller(count, contexts.value)) {
        struct cpu *added = &cpus[cpu_count];
        void *stack = heap_take_dirty(IDLE_STACK_SIZE);

        if (!stack)
            return;
        machine_prepare(&added->idle, stack, IDLE_STACK_SIZE, start_cpu, added);
        if (!machine_add_cpu(&added->idle))
            return;
        added->is_idle = true;
        cpu_count++;
    }
}
