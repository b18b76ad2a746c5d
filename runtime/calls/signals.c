/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/kinds/events.h"
#include "runtime/tasks/handler.h"

#define SET_SIZE sizeof(uint64_t)
#define ACTION_FLAGS                                                                               \
    (SA_NOCLDSTOP | SA_NOCLDWAIT | SA_SIGINFO | SA_ONSTACK | SA_RESTART | SA_NODEFER | SA_RESETHAND)

SERVE(rt_sigreturn, "", signal_return());
SERVE(sigaltstack, "xx", signal_change_stack(a[0], a[1]));

static long change_action(int signal, uint64_t wanted, uint64_t earlier, size_t size)
{
    struct signal_action action;

    if (size != SET_SIZE || signal < 1 || signal > SIGNALS ||
        (wanted && (SIGNAL_BIT(signal) & UNBLOCKABLE)))
        return -EINVAL;
    if (user_read_optional(&action, wanted, sizeof(action)) < 0 ||
        user_write_optional(earlier, &current->process->has.actions[signal - 1], sizeof(action)) <
            0)
        return -EFAULT;
    if (wanted)
        signal_set_action(signal,
                          &(struct signal_action){action.handler, action.flags & ACTION_FLAGS,
                                                  action.mask & ~UNBLOCKABLE});
    return 0;
}
SERVE(rt_sigaction, "dxx", change_action((int)a[0], a[1], a[2], a[3]));

static long change_mask(unsigned how, uint64_t wanted, uint64_t earlier, size_t size)
{
    uint64_t old = current->blocked;
    uint64_t set = 0;

    if (size != SET_SIZE || (wanted && how > SIG_SETMASK))
        return -EINVAL;
    if (user_read_optional(&set, wanted, size) < 0)
        return -EFAULT;
    if (wanted)
        signals_set_blocked(how == SIG_BLOCK ? old | set : how == SIG_UNBLOCK ? old & ~set : set);
    return user_write_optional(earlier, &old, size);
}
SERVE(rt_sigprocmask, "dxx", change_mask(a[0], a[1], a[2], a[3]));
SERVE(rt_sigpending, "x",
      a[1] > SET_SIZE ? -EINVAL
                      : user_write(a[0], &(uint64_t){signals_pending() & current->blocked}, a[1]));

static long suspend(uint64_t mask, size_t size)
{
    long result = mask ? signals_block_for_wait(mask, size) : -EFAULT;

    while (result == 0)
        result = wait_until(FOREVER);
    return result;
}
SERVE(rt_sigsuspend, "x", suspend(a[0], a[1]));

static long await_signal(uint64_t set_address, uint64_t address, long deadline, size_t size)
{
    struct signal_details details;
    uint64_t set;
    long result = size != SET_SIZE ? -EINVAL
                  : deadline < 0   ? deadline
                                   : user_read(&set, set_address, size);

    if (result < 0)
        return result;
    while (!signal_take(set & ~UNBLOCKABLE, &details)) {
        if (result < 0)
            return result == -ETIMEDOUT ? -EAGAIN : result;
        result = wait_on(&current->process->changes, POLLIN, deadline);
    }
    return signal_write_details(address, &details) < 0 ? -EFAULT : details.signal;
}
SERVE(rt_sigtimedwait, "xxx", await_signal(a[0], a[1], user_read_deadline(a[2]), a[3]));

static long send(struct process *process, struct thread *thread,
                 const struct signal_details *details)
{
    if ((unsigned)details->signal > SIGNALS)
        return -EINVAL;
    if (!process)
        return -ESRCH;
    if (!process_may_touch(process) &&
        (details->signal != SIGCONT || process->has.session_id != current->process->has.session_id))
        return -EPERM;
    return signal_send(process, thread, details);
}

static long send_to_processes(int id, int signal)
{
    struct signal_details details = signal_from_current(signal, SI_USER);
    long result = (unsigned)signal > SIGNALS ? -EINVAL : -ESRCH;

    if (result != -EINVAL && (id == REAPER_ID || id == FIRST_PARENT_ID))
        return signal ? -EPERM : 0;
    if (id > 0)
        return send(process_find(id), NULL, &details);
    PROCESS_EACH (process) {
        if (id == -1 ? process != current->process
                     : process->has.group_id == (id ? -(long)id : current->process->has.group_id)) {
            long sent = send(process, NULL, &details);

            result = result == 0 ? 0 : sent;
        }
    }
    return result;
}
SERVE(kill, "dd", send_to_processes((int)a[0], (int)a[1]));

/* A process of 0 is any. */
static long send_to_thread(int process, int id, const struct signal_details *details)
{
    struct thread *thread = thread_find(id);

    if (id <= 0)
        return -EINVAL;
    return send(thread && (!process || process_id(thread->process) == process) ? thread->process
                                                                               : NULL,
                thread, details);
}

static long kill_thread(int process, int id, int signal)
{
    struct signal_details details = signal_from_current(signal, SI_TKILL);

    return send_to_thread(process, id, &details);
}
SERVE(tkill, "dd", kill_thread(0, (int)a[0], (int)a[1]));
SERVE(tgkill, "ddd", (int)a[0] <= 0 ? -EINVAL : kill_thread((int)a[0], (int)a[1], (int)a[2]));

/* A thread of 0 is any. */
static long queue(int process, int thread, int signal, uint64_t address)
{
    struct signal_details details;

    if (user_read(&details, address, sizeof(details)) < 0)
        return -EFAULT;
    /* No one may pose as the kernel, or as kill, to another. */
    if ((details.code >= 0 || details.code == SI_TKILL) && process != process_id(current->process))
        return -EPERM;
    details.signal = signal;
    return thread ? send_to_thread(process, thread, &details)
                  : send(process > 0 ? process_find(process) : NULL, NULL, &details);
}
SERVE(rt_sigqueueinfo, "ddx", queue((int)a[0], 0, (int)a[1], a[2]));
SERVE(rt_tgsigqueueinfo, "dddx",
      (int)a[0] <= 0 || (int)a[1] <= 0 ? -EINVAL : queue((int)a[0], (int)a[1], (int)a[2], a[3]));

static long send_by_file(int number, int signal, uint64_t address, unsigned flags)
{
    long id = flags ? -EINVAL : process_file_id(descriptor_peek(number));

    return id < 0    ? id
           : address ? queue((int)id, 0, signal, address)
                     : send_to_processes((int)id, signal);
}
SERVE(pidfd_send_signal, "ddxx", send_by_file((int)a[0], (int)a[1], a[2], a[3]));
