/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/programs/exit.h"

#include "runtime/files/descriptors.h"
#include "runtime/files/walk.h"
#include "runtime/kinds/events.h"
#include "runtime/systems/places.h"
#include "runtime/tasks/futex.h"

static bool has_reported_crash;

void process_report_crash(uint64_t cause, uint64_t address)
{
    bool is_first = process_id(current->process) == FIRST_PROCESS_ID;

    if (machine.debug && !(is_first && has_reported_crash))
        host_call(HOST_NOTICE, 0, NOTICE_CRASH, cause, current->registers.x[PC], address,
                  is_first ? 0 : process_id(current->process));
    has_reported_crash |= is_first;
}

void process_leave_space(struct space *next)
{
    struct process *process = current->process;
    struct space *space = process->space;

    futexes_abandon();
    if (process->vfork_parent)
        thread_wake(process->vfork_parent);
    process->vfork_parent = NULL;
    process->space = next;
    cpu_use_table(next ? next->root : machine.root_table);
    space_release(space);
}

static void release_holdings(struct process *process)
{
    process_alarms_remove(process, 0, UINT64_MAX);
    signals_discard(&process->pending, UINT64_MAX);
    space_release(process->space);
    descriptors_release(process->descriptors);
    folders_release(process->folders);
    entry_release(process->program);
    process->space = NULL;
    process->descriptors = NULL;
    process->folders = NULL;
    process->program = NULL;
}

void process_reap(struct process *process)
{
    release_holdings(process);
    event_files_forget(process);
    process_free(process);
}

static void announce_end(struct process *process)
{
    const struct signal_action *action =
        process->parent ? &process->parent->has.actions[SIGCHLD - 1] : NULL;

    wait_queue_wake(&process->changes, ANY_EVENT);
    signal_tell_parent(process, process->exit_status);
    if (!action || (process->exit_signal == SIGCHLD &&
                    (action->handler == HANDLER_IGNORE || (action->flags & SA_NOCLDWAIT))))
        process_reap(process);
}

static void give_away_children(struct process *process)
{
    struct process *heir = process->parent;

    while (heir && !heir->is_reaper)
        heir = heir->parent;
    LIST_EACH (child, &process->children, struct process, sibling) {
        struct signal_details details = signal_from_current(child->parent_death_signal, SI_USER);

        list_remove(&process->children, &child->sibling);
        child->parent = heir;
        child->exit_signal = SIGCHLD;
        if (heir)
            list_append(&heir->children, &child->sibling);
        if (child->is_zombie)
            announce_end(child);
        else
            signal_send(child, NULL, &details);
    }
}

static _Noreturn void end_enclave(int status)
{
    long error = places_save();

    if (error < 0)
        machine_exit(ENDED_UNSAVED | -error);
    if (status & STATUS_SIGNAL_MASK)
        process_report_crash(CAUSE_SYSTEM_CALL, 0);
    machine_exit(status & STATUS_SIGNAL_MASK ? ENDED_BY_SIGNAL | status
                                             : ENDED_BY_EXIT | status >> STATUS_SHIFT);
}

void thread_exit(void)
{
    struct process *process = current->process;
    bool is_last = process->threads.first == process->threads.last;

    if (is_last && process_id(process) == FIRST_PROCESS_ID)
        end_enclave(process->exit_status);
    if (is_last)
        process_leave_space(NULL);
    else
        futexes_abandon();
    /* What it was to take, another must. */
    signals_set_blocked(UINT64_MAX);
    signals_discard(&current->pending, UINT64_MAX);
    thread_detach(current);
    if (!is_last) {
        wait_queue_wake(&process->changes, ANY_EVENT);
        scheduler_depart();
    }
    process->is_exiting = process->is_zombie = true;
    process->is_stopped = false;
    release_holdings(process);
    give_away_children(process);
    announce_end(process);
    scheduler_depart();
}
