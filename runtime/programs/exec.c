/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/programs/exec.h"

#include "runtime/files/descriptors.h"
#include "runtime/files/names.h"
#include "runtime/memory/heap.h"
#include "runtime/programs/exit.h"
#include "runtime/tasks/alarm.h"

#define SCRIPT_LINE_MAX 256
#define SCRIPTS_MAX     4

static long open_program(struct entry *entry, struct file **file)
{
    WALK(walk);

    if (!entry_is(entry, TYPE_REGULAR))
        return entry_is(entry, TYPE_LINK) ? -ELOOP : -EACCES;
    if (!entry->node->operations->is_measured) {
        if (entry->node->status.mode & MODE_ANY_EXECUTE)
            host_notice_once(NOTICE_UNMEASURED_CODE);
        return -EACCES;
    }
    walk.entry = entry_hold(entry);
    return node_permit(entry->node, MAY_EXECUTE) < 0 ? -EACCES
                                                     : name_open(&walk, O_RDONLY, 0, file);
}

/* Replaces the file. */
static long open_by_path(const char *path, struct file **file)
{
    WALK(walk);
    long result = walk_to_program(&walk, path);

    file_release(*file);
    *file = NULL;
    return result < 0 ? result : open_program(walk.entry, file);
}

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

/* Gives 1 if the file was a script, and is now its interpreter; 0 if not; or an errno. */
static long follow_script(struct file **file, const char *path, struct arguments *arguments)
{
    char line[SCRIPT_LINE_MAX + 1] = {0};
    struct io io = io_own(line, SCRIPT_LINE_MAX, 0);
    long result = file_read(*file, &io);
    char *name = line + 2;
    char *end = name;

    if (result < 0 || line[0] != '#' || line[1] != '!')
        return result < 0 ? result : 0;
    while (*end && *end != '\n')
        end++;
    do
        *end = '\0';
    while (is_blank(*--end));
    while (is_blank(*name))
        name++;
    for (end = name; *end && !is_blank(*end);)
        end++;
    if (!*name || end == line + SCRIPT_LINE_MAX)
        return -ENOEXEC;
    while (is_blank(*end))
        *end++ = '\0';
    /* A second script's path is the first argument already. */
    if (path)
        arguments_drop_first(arguments);
    result = path ? arguments_prepend(arguments, path) : 0;
    if (result == 0 && *end)
        result = arguments_prepend(arguments, end);
    if (result == 0)
        result = arguments_prepend(arguments, name);
    if (result == 0)
        result = open_by_path(name, file);
    return result < 0 ? result : 1;
}

static long load(struct space *space, struct file *file, const char *path,
                 const struct arguments *arguments, uint64_t *entry)
{
    struct elf_image program = {0};
    struct elf_image interpreter = {0};
    HELD_FILE(loader, NULL);
    long result = elf_load(&program, space, file, false);

    if (result == 0 && program.interpreter &&
        (result = open_by_path(program.interpreter, &loader)) == 0) {
        result = elf_load(&interpreter, space, loader, true);
        result = result == -ENOEXEC ? -ELIBBAD : result;
    }
    if (result == 0)
        result = stack_build(space, arguments, path, &program, interpreter.base);
    space->heap_start = space->heap_end = program.end;
    space->loader_start = loader ? interpreter.base : program.base;
    space->loader_end = loader ? interpreter.end : program.base ? program.end : 0;
    *entry = loader ? interpreter.entry : program.entry;
    heap_give(program.interpreter);
    heap_give(interpreter.interpreter);
    return result;
}

/* Gives false if this thread is to die as well. */
static bool become_only_thread(void)
{
    struct process *process = current->process;
    struct waiter waiter SCOPED(waiter_remove) = {0};

    if (current->is_dying)
        return false;
    THREAD_EACH (thread, process)
        if (thread != current)
            thread_kill(thread);
    waiter_add(&waiter, &process->changes, ANY_EVENT);
    while (process->threads.first != process->threads.last) {
        current->is_woken = false;
        thread_suspend(FOREVER);
    }
    return !current->is_dying;
}

static void reset_signals(void)
{
    struct process *process = current->process;

    for (int signal = 1; signal <= SIGNALS; signal++) {
        struct signal_action *action = &process->has.actions[signal - 1];
        uint64_t pending = process->pending.set & SIGNAL_BIT(signal);

        if (action->handler > HANDLER_IGNORE && !pending)
            signal_set_action(signal, &(struct signal_action){0});
        *action = (struct signal_action){.handler = action->handler == HANDLER_IGNORE};
    }
    current->signal_stack = (struct signal_stack){0};
    process_alarms_remove(process, ALARM_POSIX, UINT64_MAX);
}

static void commit(struct space *space, struct entry *program, const char *path, uint64_t entry)
{
    struct process *process = current->process;
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;

    process_leave_space(space);
    tree_remove(&threads, &current->branch);
    tree_insert(&threads, &current->branch, process_id(process));
    descriptors_close_on_exec();
    reset_signals();
    entry_release(process->program);
    process->program = entry_hold(program);
    process->has_executed = true;
    process->exit_signal = SIGCHLD;
    process->has.user.saved = process->has.user.effective;
    process->has.group.saved = process->has.group.effective;
    memset(current->name, 0, TASK_NAME);
    memcpy(current->name, name, strnlen(name, TASK_NAME - 1));
    memcpy(process->name, current->name, TASK_NAME);
    heap_give(current->vectors);
    current->vectors = NULL;
    current->floats = (struct floats){0};
    machine_load_floats(&current->floats);
    if (machine.vector_size)
        machine_load_vectors(NULL);
    current->registers = (struct user_registers){.x = {[PC] = entry, [SP] = space->stack_start}};
}

long exec_program(struct entry *entry, const char *path, struct arguments *arguments)
{
    HELD_FILE(file, NULL);
    long result = open_program(entry, &file);
    uint64_t start;

    for (unsigned scripts = 0;
         result >= 0 && (result = follow_script(&file, scripts ? NULL : path, arguments)) > 0;)
        if (++scripts > SCRIPTS_MAX)
            return -ELOOP;
    if (result < 0)
        return result;

    struct space *space = space_new();

    result = space ? load(space, file, path, arguments, &start) : -ENOMEM;
    if (result == 0)
        result = descriptors_unshare();
    if (result == 0 && !become_only_thread())
        result = -EINTR;
    if (result == 0)
        commit(space, file->entry, path, start);
    else
        space_release(space);
    if (result == -ENOMEM)
        host_notice_once(NOTICE_NO_MEMORY);
    return result;
}
