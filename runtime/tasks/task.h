/* SPDX-License-Identifier: BSD-2-Clause */
/* Threads and processes. What they hold of files is the business of higher layers. */
#ifndef RUNTIME_TASKS_TASK_H
#define RUNTIME_TASKS_TASK_H

#include <asm-generic/resource.h>
#include <asm-generic/signal.h>

#include "runtime/memory/access.h"
#include "runtime/tasks/timer.h"

#define THREADS_MAX   4096
#define PROCESSES_MAX 1024
#define GROUPS_MAX    65536
#define SIGNALS       64
#define TASK_NAME     16
#define UNLIMITED     UINT64_MAX

/* Two numbers stand for processes outside the enclave, which can be neither seen nor signalled. */
enum {
    REAPER_ID = 1,
    FIRST_PROCESS_ID,
    FIRST_PARENT_ID
};

struct wait_queue {
    struct list waiters;
};

struct pending_signals {
    uint64_t set;
    struct list details;
};

struct signal_action {
    uint64_t handler;
    uint64_t flags;
    uint64_t mask;
};

struct signal_stack {
    uint64_t base;
    uint32_t flags;
    uint32_t padding;
    uint64_t size;
};

struct identity {
    uint32_t real;
    uint32_t effective;
    uint32_t saved;
};

struct limit {
    uint64_t soft;
    uint64_t hard;
};

/* What a child starts with. */
struct heritage {
    struct identity user;
    struct identity group;
    int group_id;
    int session_id;
    int niceness;
    bool is_undumpable;
    bool gains_no_privileges;
    struct limit limits[RLIM_NLIMITS];
    struct signal_action actions[SIGNALS];
};

struct process {
    struct branch branch; /* its key is the process's number */
    struct process *parent;
    struct list children;
    struct link sibling;
    struct list threads;
    char name[TASK_NAME];

    struct space *space;
    struct descriptors *descriptors;
    struct folders *folders;
    struct entry *program;

    struct heritage has;
    uint32_t *groups;
    size_t group_count;

    struct pending_signals pending;
    struct tree alarms;
    int exit_signal;
    int parent_death_signal;
    /* As wait4 gives them: how it ended, and a stop or continuation not yet reported. */
    int exit_status;
    int change_status;
    bool is_exiting;
    bool is_zombie;
    bool is_stopped;
    bool is_reaper;
    bool has_executed;
    struct thread *vfork_parent; /* asleep until this process leaves its space */
    /* Woken at each signal, and when it, a thread of it or a child changes state. */
    struct wait_queue changes;

    long started;
    long spent; /* by threads that have ended */
    long children_spent;
};

enum thread_state {
    THREAD_ASLEEP,
    THREAD_READY,
    THREAD_RUNNING,
    THREAD_IN_HOST, /* waiting there, with its processor */
};

struct thread {
    struct user_registers registers;
    struct floats floats;    /* while it is not running */
    struct vectors *vectors; /* NULL until it uses them */
    struct continuation continuation;
    void *stack;

    struct branch branch; /* its key is the thread's number */
    struct process *process;
    struct link sibling;
    char name[TASK_NAME];

    enum thread_state state;
    struct link queued;
    struct cpu *cpu;
    struct timer timeout;
    bool is_woken;
    bool is_signalled; /* it is to look for a signal, or for a stop */
    bool is_dying;
    int grace; /* see share_work */
    long spent;
    long running_since;
    uint64_t affinity;

    struct pending_signals pending;
    uint64_t blocked;
    uint64_t blocked_before_wait;
    bool has_wait_mask;
    struct signal_stack signal_stack;

    uint64_t cleared_at_exit;
    uint64_t robust_list;
};

extern struct tree processes;
extern struct tree threads;

#define PROCESS_EACH(process)      TREE_EACH (process, &processes, 0, struct process, branch)
#define THREAD_EACH(thread, owner) LIST_EACH (thread, &(owner)->threads, struct thread, sibling)

static inline int process_id(const struct process *process)
{
    return (int)process->branch.key;
}

static inline int thread_id(const struct thread *thread)
{
    return (int)thread->branch.key;
}

static inline bool is_root(void)
{
    return current->process->has.user.effective == 0;
}

static inline uint64_t soft_limit(unsigned resource)
{
    return current->process->has.limits[resource].soft;
}

/* Zero stands for the current one. Each gives NULL if there is none. */
struct process *process_find(int id);
struct thread *thread_find(int id);
int process_parent_id(const struct process *process);
bool process_is_in_group(const struct process *process, uint32_t group);
/* Whether the current process may signal another, or change its limits. */
bool process_may_touch(const struct process *other);

/* A copy of the current process's heritage, or the first one; NULL at a limit. It has no thread. */
struct process *process_new(struct process *parent);
void process_free(struct process *process);

/* A sleeping thread, or NULL at a limit. The first of a process has the process's number. */
struct thread *thread_new(struct process *process, void (*start)(void *));
/* Takes a thread out of its process, and frees one that is out and on no processor. */
void thread_detach(struct thread *thread);
void thread_free(struct thread *thread);
size_t threads_count(void);

long thread_spent(const struct thread *thread);
long process_spent(const struct process *process);

#endif
