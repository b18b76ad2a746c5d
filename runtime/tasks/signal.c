/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/signal.h"

#include "runtime/memory/heap.h"
#include "runtime/tasks/user.h"
#include "runtime/tasks/wait.h"

#define STOPPING                                                                                   \
    (SIGNAL_BIT(SIGSTOP) | SIGNAL_BIT(SIGTSTP) | SIGNAL_BIT(SIGTTIN) | SIGNAL_BIT(SIGTTOU))
#define HARMLESS                                                                                   \
    (SIGNAL_BIT(SIGCHLD) | SIGNAL_BIT(SIGCONT) | SIGNAL_BIT(SIGURG) | SIGNAL_BIT(SIGWINCH))

struct queued_signal {
    struct link link;
    struct signal_details details;
};

#define QUEUED_EACH(queued, pending)                                                               \
    LIST_EACH (queued, &(pending)->details, struct queued_signal, link)

static size_t queued_count;

struct signal_details signal_from_current(int signal, int code)
{
    return (struct signal_details){
        .signal = signal,
        .code = code,
        .sender = {process_id(current->process), current->process->has.user.real},
    };
}

struct signal_details signal_about_child(const struct process *child, int status)
{
    struct signal_details details = {
        .signal = SIGCHLD,
        .code = (status & STATUS_SIGNAL_MASK) == STATUS_STOPPED ? CHILD_STOPPED : CHILD_EXITED,
        .sender = {process_id(child), child->has.user.real},
        .value = status >> STATUS_SHIFT,
        .times = {process_spent(child) / (NANOSECONDS / CLOCK_TICKS)},
    };

    if (status == STATUS_CONTINUED) {
        details.code = CHILD_CONTINUED;
        details.value = SIGCONT;
    } else if (details.code == CHILD_EXITED && (status & STATUS_SIGNAL_MASK)) {
        details.code = CHILD_KILLED;
        details.value = status;
    }
    return details;
}

long signal_write_details(uint64_t address, const struct signal_details *details)
{
    uint64_t whole[SIGINFO_SIZE / sizeof(uint64_t)] = {0};

    memcpy(whole, details, sizeof(*details));
    return user_write_optional(address, whole, sizeof(whole));
}

static void dequeue(struct pending_signals *pending, struct queued_signal *queued)
{
    list_remove(&pending->details, &queued->link);
    heap_give(queued);
    queued_count--;
}

void signals_discard(struct pending_signals *pending, uint64_t set)
{
    pending->set &= ~set;
    QUEUED_EACH (queued, pending)
        if (set & SIGNAL_BIT(queued->details.signal))
            dequeue(pending, queued);
}

static void discard_everywhere(struct process *process, uint64_t set)
{
    signals_discard(&process->pending, set);
    THREAD_EACH (thread, process)
        signals_discard(&thread->pending, set);
}

static void alert(struct thread *thread)
{
    thread->is_signalled = true;
    thread_interrupt(thread);
}

void thread_kill(struct thread *thread)
{
    thread->is_dying = true;
    alert(thread);
}

void process_kill(struct process *process, int status)
{
    if (process->is_exiting)
        return;
    process->is_exiting = true;
    process->exit_status = status;
    THREAD_EACH (thread, process)
        thread_kill(thread);
}

void signal_tell_parent(struct process *child, int status)
{
    struct process *parent = child->parent;
    struct signal_details details = signal_about_child(child, status);

    if (!parent)
        return;
    if (child->is_zombie)
        details.signal = child->exit_signal;
    if (child->is_zombie || !(parent->has.actions[SIGCHLD - 1].flags & SA_NOCLDSTOP))
        signal_send(parent, NULL, &details);
    wait_queue_wake(&parent->changes, ANY_EVENT);
}

static void set_stopped(struct process *process, bool is_stopped, int status)
{
    if (process->is_stopped == is_stopped)
        return;
    process->is_stopped = is_stopped;
    process->change_status = status;
    THREAD_EACH (thread, process)
        alert(thread);
    signal_tell_parent(process, status);
}

void signal_act_by_default(struct process *process, int signal)
{
    if (SIGNAL_BIT(signal) & STOPPING)
        set_stopped(process, true, signal << STATUS_SHIFT | STATUS_STOPPED);
    else if (!(SIGNAL_BIT(signal) & HARMLESS))
        process_kill(process, signal);
}

static struct thread *willing_thread(const struct process *process, uint64_t set)
{
    THREAD_EACH (thread, process)
        if ((set & ~thread->blocked) && !thread->is_dying)
            return thread;
    return NULL;
}

/* Only real-time signals queue up, and a timer has one at most. */
static long enqueue(struct pending_signals *pending, const struct signal_details *details,
                    uint64_t limit)
{
    uint64_t bit = SIGNAL_BIT(details->signal);

    if (details->code == SI_TIMER) {
        QUEUED_EACH (queued, pending) {
            if (queued->details.code != SI_TIMER || queued->details.timer != details->timer)
                continue;
            queued->details.overruns =
                (int)smaller(1UL + queued->details.overruns + details->overruns, INT32_MAX);
            return 0;
        }
    } else if ((pending->set & bit) && details->signal < SIGRTMIN) {
        return 0;
    }

    bool may_queue = queued_count < limit || details->signal < SIGRTMIN;
    struct queued_signal *queued = may_queue ? heap_take(sizeof(*queued)) : NULL;

    if (queued) {
        queued->details = *details;
        list_append(&pending->details, &queued->link);
        queued_count++;
    } else if (details->signal >= SIGRTMIN && details->code != SI_USER) {
        return -EAGAIN;
    }
    pending->set |= bit;
    return 0;
}

long signal_send(struct process *process, struct thread *thread,
                 const struct signal_details *details)
{
    int signal = details->signal;

    if (signal == 0 || process->is_exiting || !process->threads.first)
        return 0;

    uint64_t bit = SIGNAL_BIT(signal);
    uint64_t handler = process->has.actions[signal - 1].handler;
    const struct thread *named =
        thread ? thread : LIST_FIRST(&process->threads, struct thread, sibling);
    struct thread *taker = !thread                 ? willing_thread(process, bit)
                           : thread->blocked & bit ? NULL
                                                   : thread;

    if (signal == SIGCONT || (bit & STOPPING))
        discard_everywhere(process, signal == SIGCONT ? STOPPING : SIGNAL_BIT(SIGCONT));
    if (signal == SIGCONT)
        set_stopped(process, false, STATUS_CONTINUED);
    if (handler == HANDLER_IGNORE || (handler == HANDLER_DEFAULT && (bit & HARMLESS))) {
        if (!(named->blocked & bit))
            return 0;
    } else if (handler == HANDLER_DEFAULT &&
               (signal == SIGKILL || (taker && !process->is_stopped))) {
        signal_act_by_default(process, signal);
        return 0;
    }

    long result = enqueue(thread ? &thread->pending : &process->pending, details,
                          process->has.limits[RLIMIT_SIGPENDING].soft);

    if (taker)
        alert(taker);
    wait_queue_wake(&process->changes, POLLIN | POLLRDNORM);
    return result;
}

void signal_raise(int signal)
{
    struct signal_details details = signal_from_current(signal, SI_USER);

    signal_send(current->process, current, &details);
}

uint64_t signals_pending(void)
{
    return current->pending.set | current->process->pending.set;
}

bool signal_is_ready(void)
{
    return current->is_dying || (signals_pending() & ~current->blocked);
}

bool signal_take(uint64_t set, struct signal_details *details)
{
    struct pending_signals *pending =
        current->pending.set & set ? &current->pending : &current->process->pending;
    bool is_found = false;

    if (!(pending->set & set))
        return false;
    *details = (struct signal_details){.signal = (int)lowest_bit(pending->set & set) + 1};
    QUEUED_EACH (queued, pending) {
        if (queued->details.signal != details->signal)
            continue;
        if (is_found)
            return true;
        *details = queued->details;
        dequeue(pending, queued);
        is_found = true;
    }
    pending->set &= ~SIGNAL_BIT(details->signal);
    return true;
}

void signals_set_blocked(uint64_t blocked)
{
    uint64_t refused = current->process->pending.set & blocked & ~current->blocked;

    current->blocked = blocked & ~UNBLOCKABLE;
    current->is_signalled |= signal_is_ready();
    if (refused)
        THREAD_EACH (thread, current->process)
            if (refused & ~thread->blocked)
                alert(thread);
}

long signals_block_for_wait(uint64_t address, size_t size)
{
    uint64_t blocked;

    if (!address)
        return 0;
    if (size != sizeof(blocked))
        return -EINVAL;
    if (user_read(&blocked, address, size) < 0)
        return -EFAULT;
    current->blocked_before_wait = current->blocked;
    current->has_wait_mask = true;
    signals_set_blocked(blocked);
    return 0;
}

void signal_set_action(int signal, const struct signal_action *action)
{
    struct process *process = current->process;
    uint64_t bit = SIGNAL_BIT(signal);
    bool is_ignored = action->handler == HANDLER_IGNORE;

    process->has.actions[signal - 1] = *action;
    if (is_ignored || (action->handler == HANDLER_DEFAULT && (bit & HARMLESS)))
        discard_everywhere(process, bit);
    /* The host ends an enclave that is deaf to a signal which would end it. */
    if (process_id(process) != FIRST_PROCESS_ID || !(bit & HOST_SIGNALS))
        return;
    board->ignored_signals = (board->ignored_signals & ~bit) | (is_ignored ? bit : 0);
    board->caught_signals =
        (board->caught_signals & ~bit) | (action->handler > HANDLER_IGNORE ? bit : 0);
}
