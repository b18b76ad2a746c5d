/* SPDX-License-Identifier: BSD-2-Clause */
/* Sending signals, and taking them. */
#ifndef RUNTIME_TASKS_SIGNAL_H
#define RUNTIME_TASKS_SIGNAL_H

#include "runtime/tasks/task.h"

#define HANDLER_DEFAULT 0
#define HANDLER_IGNORE  1
#define UNBLOCKABLE     (SIGNAL_BIT(SIGKILL) | SIGNAL_BIT(SIGSTOP))

/* Values of si_code. */
enum {
    SI_USER = 0,
    SI_KERNEL = 0x80,
    SI_QUEUE = -1,
    SI_TIMER = -2,
    SI_TKILL = -6,

    CHILD_EXITED = 1,
    CHILD_KILLED = 2,
    CHILD_STOPPED = 5,
    CHILD_CONTINUED = 6
};

/* Statuses of wait4. */
enum {
    STATUS_SIGNAL_MASK = 0x7F,
    STATUS_STOPPED = 0x7F,
    STATUS_CONTINUED = 0xFFFF,
    STATUS_SHIFT = 8
};

struct signal_sender {
    int32_t process;
    uint32_t user;
};

/* The part of a siginfo_t that is ever used. The rest of its SIGINFO_SIZE bytes are zero. */
struct signal_details {
    int32_t signal;
    int32_t error;
    int32_t code;
    int32_t padding;
    union {
        struct signal_sender sender;
        struct {
            int32_t timer;
            int32_t overruns;
        };
        uint64_t address;
    };
    uint64_t value; /* or a child's status */
    int64_t times[2];
};

#define SIGINFO_SIZE 128

struct signal_details signal_from_current(int signal, int code);
/* Describes a status of wait4. */
struct signal_details signal_about_child(const struct process *child, int status);
long signal_write_details(uint64_t address, const struct signal_details *details);

/* To one thread or, for NULL, to any of the process. Gives 0, or -EAGAIN if too many are queued. */
long signal_send(struct process *process, struct thread *thread,
                 const struct signal_details *details);
/* To the current thread, for what it has done. */
void signal_raise(int signal);
void signal_tell_parent(struct process *child, int status);

/* Makes all threads of a process leave. The first status counts. */
void process_kill(struct process *process, int status);
void thread_kill(struct thread *thread);

/* These are about the current thread. */
bool signal_is_ready(void);
uint64_t signals_pending(void);
/* Takes the next signal of a set, if one is pending. */
bool signal_take(uint64_t set, struct signal_details *details);
void signals_set_blocked(uint64_t blocked);
/* Blocks the set at an address, unless that is 0, until the system call has returned. */
long signals_block_for_wait(uint64_t address, size_t size);
void signal_set_action(int signal, const struct signal_action *action);
/* Does what a signal does without a handler. */
void signal_act_by_default(struct process *process, int signal);

void signals_discard(struct pending_signals *pending, uint64_t set);

#endif
