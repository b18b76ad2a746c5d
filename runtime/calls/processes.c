/* SPDX-License-Identifier: BSD-2-Clause */
/* Starting, replacing, ending and awaiting. */
#include <linux/sched.h>
#include <linux/wait.h>

#include "runtime/calls/table.h"
#include "runtime/calls/usage.h"
#include "runtime/files/descriptors.h"
#include "runtime/files/walk.h"
#include "runtime/kinds/events.h"
#include "runtime/memory/heap.h"
#include "runtime/programs/clone.h"
#include "runtime/programs/exec.h"
#include "runtime/programs/exit.h"

#define KIND_OPTIONS     (__WNOTHREAD | __WALL | __WCLONE)
#define ROBUST_HEAD_SIZE 24

SERVE(clone, "xxxxx",
      clone_task(&(struct clone_request){.flags = (uint32_t)a[0] & ~CSIGNAL,
                                         .exit_signal = a[0] & CSIGNAL,
                                         .stack = a[1],
                                         .process_file = a[2],
                                         .parent_id = a[2],
                                         .thread_pointer = a[3],
                                         .child_id = a[4]}));

static long clone_extended(uint64_t address, size_t size)
{
    struct clone_args given = {0};

    if (size < CLONE_ARGS_SIZE_VER0 || size > PAGE_SIZE)
        return size > PAGE_SIZE ? -E2BIG : -EINVAL;
    if (user_read(&given, address, smaller(size, sizeof(given))) < 0)
        return -EFAULT;
    for (uint8_t byte; size > sizeof(given); size--)
        if (user_read(&byte, address + size - 1, 1) < 0 || byte)
            return -E2BIG;
    if (given.set_tid_size || !given.stack != !given.stack_size || (given.flags & CLONE_DETACHED))
        return -EINVAL;
    return clone_task(&(struct clone_request){given.flags, given.pidfd, given.child_tid,
                                              given.parent_tid, given.exit_signal,
                                              given.stack + given.stack_size, given.tls});
}
SERVE(clone3, "xl", clone_extended(a[0], a[1]));

static long execute(int folder, const uint64_t *a, unsigned flags)
{
    struct arguments arguments = {0};
    char *path SCOPED(heap_give_at) = NULL;
    WALK(walk);
    long result = flags & ~(AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW)
                      ? -EINVAL
                      : walk_to_existing(&walk, folder, a[0], flags);

    if (result == 0 && walk.is_steered)
        return -EACCES;
    if (result == 0 && (result = path_take(&path, a[0])) >= 0)
        result = arguments_take(&arguments, a[1], a[2]);
    if (result == 0 && folder != AT_FDCWD && *path != '/') {
        struct text text = {path, PATH_SIZE, 0};

        entry_add_path(&text, walk.entry, current->process->folders->root);
        result = text.length < PATH_SIZE ? 0 : -ENAMETOOLONG;
    }
    if (result == 0)
        result = exec_program(walk.entry, path, &arguments);
    heap_give(arguments.bytes);
    return result;
}
SERVE(execve, "sxx", execute(AT_FDCWD, a, 0));
SERVE(execveat, "dsxxx", execute((int)a[0], a + 1, a[4]));

static long leave(uint8_t status, bool whole_process)
{
    if (whole_process)
        process_kill(current->process, status << STATUS_SHIFT);
    else if (!current->process->is_exiting)
        current->process->exit_status = status << STATUS_SHIFT;
    thread_kill(current);
    return 0;
}
SERVE(exit, "d", leave(a[0], false));
SERVE(exit_group, "d", leave(a[0], true));

SERVE(set_tid_address, "x", (current->cleared_at_exit = a[0], thread_id(current)));
SERVE(set_robust_list, "xl", a[1] != ROBUST_HEAD_SIZE ? -EINVAL : (current->robust_list = a[0], 0));

static long tell_robust_list(int id, uint64_t head, uint64_t size)
{
    const struct thread *thread = thread_find(id);

    if (!thread || !process_may_touch(thread->process))
        return thread ? -EPERM : -ESRCH;
    if (user_write(head, &thread->robust_list, sizeof(uint64_t)) < 0)
        return -EFAULT;
    return user_write(size, &(uint64_t){ROBUST_HEAD_SIZE}, sizeof(uint64_t));
}
SERVE(get_robust_list, "dxx", tell_robust_list((int)a[0], a[1], a[2]));

struct wait_request {
    int kind; /* P_ALL, P_PID or P_PGID */
    long id;
    unsigned options;
    uint64_t usage;
    /* What was found; the sender is zero if nothing was. */
    int status;
    struct signal_details details;
};

static bool is_meant(const struct process *child, const struct wait_request *request)
{
    if (child->parent != current->process ||
        (!(request->options & __WALL) &&
         (child->exit_signal != SIGCHLD) != !!(request->options & __WCLONE)))
        return false;
    return request->kind == P_ALL ||
           request->id == (request->kind == P_PID ? process_id(child) : child->has.group_id);
}

static bool has_news(const struct process *child, unsigned options)
{
    if (child->is_zombie)
        return options & WEXITED;
    return child->change_status &&
           (options & (child->change_status == STATUS_CONTINUED ? WCONTINUED : WSTOPPED));
}

static long take_news(struct process *child, struct wait_request *request)
{
    long spent = process_spent(child) + child->children_spent;

    request->status = child->is_zombie ? child->exit_status : child->change_status;
    request->details = signal_about_child(child, request->status);
    if (!(request->options & WNOWAIT)) {
        child->change_status = 0;
        if (child->is_zombie) {
            current->process->children_spent += spent;
            process_reap(child);
        }
    }
    return request->usage ? usage_write(request->usage, spent, 0) : 0;
}

static long await_child(struct wait_request *request)
{
    struct process *process = current->process;

    for (long result = 0;; result = wait_on(&process->changes, POLLOUT, FOREVER)) {
        struct process *named = request->kind == P_PID ? process_find((int)request->id) : NULL;
        bool has_any = false;

        for (struct process *child =
                 named ? named : LIST_FIRST(&process->children, struct process, sibling);
             child;
             child = named ? NULL : CONTAINER(child->sibling.next, struct process, sibling)) {
            if (!is_meant(child, request))
                continue;
            if (has_news(child, request->options))
                return take_news(child, request);
            has_any |= !child->is_zombie;
        }
        if (!has_any || (request->options & WNOHANG) || result < 0)
            return !has_any ? -ECHILD : restartable(result);
    }
}

static long wait_for(int id, uint64_t status, unsigned options, uint64_t usage)
{
    struct wait_request request = {
        .kind = id == -1 ? P_ALL
                : id > 0 ? P_PID
                         : P_PGID,
        .id = id > 0 ? id
              : id   ? -(long)id
                     : current->process->has.group_id,
        .options = options | WEXITED,
        .usage = usage,
    };
    long result = options & ~(WNOHANG | WSTOPPED | WCONTINUED | KIND_OPTIONS)
                      ? -EINVAL
                      : await_child(&request);

    if (result < 0 || !request.details.sender.process)
        return result;
    return user_write_optional(status, &request.status, sizeof(int)) < 0
               ? -EFAULT
               : request.details.sender.process;
}
SERVE(wait4, "dxxx", wait_for((int)a[0], a[1], a[2], a[3]));

static long wait_for_kind(unsigned kind, int id, uint64_t address, unsigned options, uint64_t usage)
{
    struct wait_request request = {
        .kind = kind == P_PIDFD ? P_PID : (int)kind, .id = id, .options = options, .usage = usage};

    if (kind > P_PIDFD || (kind != P_ALL && id < (kind == P_PID)) ||
        !(options & (WEXITED | WSTOPPED | WCONTINUED)) ||
        (options & ~(WNOHANG | WNOWAIT | WEXITED | WSTOPPED | WCONTINUED | KIND_OPTIONS)))
        return -EINVAL;
    if (kind == P_PIDFD && (request.id = process_file_id(descriptor_peek(id))) == -EBADF)
        return -EBADF;
    if (kind == P_PIDFD && (descriptor_peek(id)->flags & O_NONBLOCK))
        request.options |= WNOHANG;
    if (kind == P_PGID && id == 0)
        request.id = current->process->has.group_id;

    long result = await_child(&request);

    if (result == 0 && !request.details.sender.process && request.options != options)
        return -EAGAIN;
    return result < 0 ? result : signal_write_details(address, &request.details);
}
SERVE(waitid, "ddxxx", wait_for_kind(a[0], (int)a[1], a[2], a[3], a[4]));

static long open_process(int id, unsigned flags)
{
    if (id <= 0 || (flags & ~O_NONBLOCK))
        return -EINVAL;
    return process_find(id) ? descriptor_add(process_file_new(process_find(id), flags), 0, true)
                            : -ESRCH;
}
SERVE(pidfd_open, "dx", open_process((int)a[0], a[1]));
