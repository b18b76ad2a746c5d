/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/task.h"

#include "runtime/memory/heap.h"

#define STACK_SIZE (3 * PAGE_SIZE)
#define ID_MAX     (1 << 22)
/* Frames kept back, so that the tasks that exist can go on when a new one is refused. */
#define RESERVE_LEAST      32
#define RESERVE_PROPORTION 8

struct tree processes;
struct tree threads;

static size_t process_count;
static size_t thread_count;
static int last_id;
static bool ids_have_wrapped;

struct process *process_find(int id)
{
    return id ? CONTAINER(tree_find(&processes, id), struct process, branch) : current->process;
}

struct thread *thread_find(int id)
{
    return id ? CONTAINER(tree_find(&threads, id), struct thread, branch) : current;
}

int process_parent_id(const struct process *process)
{
    if (process->parent)
        return process_id(process->parent);
    return process_id(process) == FIRST_PROCESS_ID ? FIRST_PARENT_ID : REAPER_ID;
}

bool process_is_in_group(const struct process *process, uint32_t group)
{
    for (size_t i = 0; i < process->group_count; i++)
        if (process->groups[i] == group)
            return true;
    return process->has.group.effective == group;
}

bool process_may_touch(const struct process *other)
{
    const struct identity *own = &current->process->has.user;
    const struct identity *its = &other->has.user;

    return is_root() || own->real == its->real || own->real == its->saved ||
           own->effective == its->real || own->effective == its->saved;
}

static bool is_taken(int id)
{
    if (ids_have_wrapped)
        PROCESS_EACH (process)
            if (process->has.group_id == id || process->has.session_id == id)
                return true;
    return id == FIRST_PARENT_ID || tree_find(&threads, id) || tree_find(&processes, id);
}

static int new_id(void)
{
    do {
        ids_have_wrapped |= last_id == ID_MAX;
        last_id = last_id == 0 || last_id == ID_MAX ? FIRST_PROCESS_ID : last_id + 1;
    } while (is_taken(last_id));
    return last_id;
}

static bool has_room(void)
{
    size_t reserve = machine.memory_size / PAGE_SIZE / RESERVE_PROPORTION;

    if (thread_count == 0 ||
        frames_available() > RESERVE_LEAST + smaller(reserve, 4 * thread_count))
        return true;
    host_notice_once(NOTICE_NO_MEMORY);
    return false;
}

struct process *process_new(struct process *parent)
{
    size_t groups_size = parent ? parent->group_count * sizeof(uint32_t) : 0;
    struct process *process =
        process_count < PROCESSES_MAX && has_room() ? heap_take(sizeof(*process)) : NULL;

    if (!process || (groups_size && !(process->groups = heap_take(groups_size)))) {
        heap_give(process);
        return NULL;
    }
    tree_insert(&processes, &process->branch, new_id());
    process_count++;
    process->started = clock_spent();
    if (!parent)
        return process;
    process->parent = parent;
    list_append(&parent->children, &process->sibling);
    process->has = parent->has;
    process->group_count = parent->group_count;
    if (groups_size)
        memcpy(process->groups, parent->groups, groups_size);
    memcpy(process->name, current->name, TASK_NAME);
    return process;
}

void process_free(struct process *process)
{
    if (process->parent)
        list_remove(&process->parent->children, &process->sibling);
    tree_remove(&processes, &process->branch);
    process_count--;
    heap_give(process->groups);
    heap_give(process);
}

struct thread *thread_new(struct process *process, void (*start)(void *))
{
    bool is_allowed = thread_count < THREADS_MAX &&
                      (!current || is_root() || thread_count < soft_limit(RLIMIT_NPROC));
    struct thread *thread = is_allowed && has_room() ? heap_take(sizeof(*thread)) : NULL;

    if (!thread || !(thread->stack = heap_take_dirty(STACK_SIZE))) {
        heap_give(thread);
        return NULL;
    }
    machine_prepare(&thread->continuation, thread->stack, STACK_SIZE, start, NULL);
    tree_insert(&threads, &thread->branch, process->threads.first ? new_id() : process_id(process));
    list_append(&process->threads, &thread->sibling);
    thread->process = process;
    thread->affinity = current ? current->affinity : UINT64_MAX;
    thread_count++;
    return thread;
}

void thread_detach(struct thread *thread)
{
    thread->process->spent += thread_spent(thread);
    tree_remove(&threads, &thread->branch);
    list_remove(&thread->process->threads, &thread->sibling);
    thread_count--;
}

void thread_free(struct thread *thread)
{
    heap_give(thread->vectors);
    heap_give(thread->stack);
    heap_give(thread);
}

size_t threads_count(void)
{
    return thread_count;
}

long thread_spent(const struct thread *thread)
{
    return thread->spent +
           (thread->state == THREAD_RUNNING ? clock_spent() - thread->running_since : 0);
}

long process_spent(const struct process *process)
{
    long spent = process->spent;

    THREAD_EACH (thread, process)
        spent += thread_spent(thread);
    return spent;
}
