/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/programs/clone.h"

#include <linux/sched.h>

#include "runtime/files/descriptors.h"
#include "runtime/files/walk.h"
#include "runtime/kinds/events.h"
#include "runtime/memory/heap.h"
#include "runtime/programs/exit.h"

/* The threads of a process share all of these. */
#define THREAD_FLAGS (CLONE_THREAD | CLONE_SIGHAND | CLONE_VM | CLONE_FS | CLONE_FILES)
#define SERVED_FLAGS                                                                               \
    (THREAD_FLAGS | CLONE_PIDFD | CLONE_VFORK | CLONE_PARENT | CLONE_SYSVSEM | CLONE_SETTLS |      \
     CLONE_PARENT_SETTID | CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID | CLONE_DETACHED |            \
     CLONE_UNTRACED | CLONE_PTRACE | CLONE_IO | CLONE_CLEAR_SIGHAND)

static void (*thread_start)(void *);

void clone_init(void (*start)(void *))
{
    thread_start = start;
}

static bool inherit(struct process *child, uint64_t flags)
{
    struct process *parent = current->process;

    child->space = flags & CLONE_VM ? parent->space : space_fork(parent->space);
    child->descriptors =
        flags & CLONE_FILES ? parent->descriptors : descriptors_copy(parent->descriptors);
    child->folders = flags & CLONE_FS ? parent->folders : folders_copy(parent->folders);
    child->program = entry_hold(parent->program);
    parent->space->holders += child->space == parent->space;
    parent->descriptors->holders += child->descriptors == parent->descriptors;
    parent->folders->holders += child->folders == parent->folders;
    for (size_t i = 0; (flags & CLONE_CLEAR_SIGHAND) && i < SIGNALS; i++)
        child->has.actions[i] =
            (struct signal_action){.handler = child->has.actions[i].handler == HANDLER_IGNORE};
    if (flags & CLONE_PARENT) {
        list_remove(&parent->children, &child->sibling);
        child->parent = parent->parent;
        if (child->parent)
            list_append(&child->parent->children, &child->sibling);
    }
    if (child->space && child->descriptors && child->folders)
        return true;
    host_notice_once(NOTICE_NO_MEMORY);
    return false;
}

static long give_process_file(struct process *child, uint64_t address)
{
    int number = (int)descriptor_add(process_file_new(child, 0), 0, true);
    long result = number < 0 ? number : user_write(address, &number, sizeof(number));

    if (result < 0)
        descriptor_close(number);
    return result;
}

static void start_thread(struct thread *thread, const struct clone_request *request)
{
    uint64_t flags = request->flags;
    int id = thread_id(thread);

    thread->registers = current->registers;
    thread->registers.x[A0] = 0;
    if (request->stack)
        thread->registers.x[SP] = request->stack;
    if (flags & CLONE_SETTLS)
        thread->registers.x[TP] = request->thread_pointer;
    machine_save_floats(&thread->floats);
    memcpy(thread->name, current->name, TASK_NAME);
    thread->blocked = current->blocked;
    if (!(flags & CLONE_VM) || (flags & CLONE_VFORK))
        thread->signal_stack = current->signal_stack;
    if (flags & CLONE_CHILD_CLEARTID)
        thread->cleared_at_exit = request->child_id;
    if (flags & CLONE_CHILD_SETTID)
        space_write(thread->process->space, request->child_id, &id, sizeof(id));
    if (flags & CLONE_PARENT_SETTID)
        user_write(request->parent_id, &id, sizeof(id));
    /* It is to see whether its process has been stopped. */
    thread->is_signalled = true;
    thread_wake(thread);
}

/* The child is found anew each time, since it may be gone when this thread runs again. */
static void await_vfork(int id)
{
    process_find(id)->vfork_parent = current;
    for (struct process *child; (child = process_find(id)) && child->vfork_parent == current;) {
        current->is_woken = false;
        if (current->is_dying)
            child->vfork_parent = NULL;
        else
            thread_suspend(FOREVER);
    }
}

long clone_task(const struct clone_request *request)
{
    uint64_t flags = request->flags;
    bool is_thread = flags & CLONE_THREAD;

    if ((flags & ~SERVED_FLAGS) || request->exit_signal > SIGNALS ||
        (is_thread ? (flags & (THREAD_FLAGS | CLONE_PIDFD | CLONE_VFORK | CLONE_CLEAR_SIGHAND)) !=
                         THREAD_FLAGS
                   : flags & CLONE_SIGHAND))
        return -EINVAL;
    if (current->is_dying)
        return -EINTR;

    struct process *process = is_thread ? current->process : process_new(current->process);
    long result = !process ? -EAGAIN : is_thread || inherit(process, flags) ? 0 : -ENOMEM;
    struct thread *thread = result == 0 ? thread_new(process, thread_start) : NULL;

    if (thread && (flags & CLONE_PIDFD) &&
        (result = give_process_file(process, request->process_file)) < 0) {
        thread_detach(thread);
        thread_free(thread);
        thread = NULL;
    }
    if (!thread && process && !is_thread)
        process_reap(process);
    if (!thread)
        return result < 0 ? result : -EAGAIN;
    if (!is_thread) {
        process->exit_signal =
            flags & CLONE_PARENT ? current->process->exit_signal : (int)request->exit_signal;
        process_alarm_limit_cpu(process);
    }
    result = thread_id(thread);
    start_thread(thread, request);
    if (flags & CLONE_VFORK)
        await_vfork((int)result);
    return result;
}
