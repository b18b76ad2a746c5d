/* SPDX-License-Identifier: BSD-2-Clause */
/* What a process's files in /proc say, in Linux's formats. */
#include "runtime/files/descriptors.h"
#include "runtime/files/mapping.h"
#include "runtime/files/walk.h"
#include "runtime/systems/proc.h"
#include "runtime/tasks/signal.h"

static const struct space no_space;

static const struct space *space_of(const struct process *process)
{
    return process->space ? process->space : &no_space;
}

static const char *state_of(const struct process *process, const struct thread *thread)
{
    if (!thread || process->is_stopped)
        return thread ? "T (stopped)" : "Z (zombie)";
    return thread->state == THREAD_READY || thread->state == THREAD_RUNNING ? "R (running)"
                                                                            : "S (sleeping)";
}

static size_t count_threads(const struct process *process)
{
    size_t count = 0;

    THREAD_EACH (thread, process)
        count++;
    return larger(count, 1);
}

static uint64_t signals_with(const struct process *process, bool handlers)
{
    uint64_t set = 0;

    for (int signal = 1; signal <= SIGNALS; signal++) {
        uint64_t handler = process->has.actions[signal - 1].handler;

        set |= (handlers ? handler > HANDLER_IGNORE : handler == HANDLER_IGNORE)
                   ? SIGNAL_BIT(signal)
                   : 0;
    }
    return set;
}

WRITER(write_name)
{
    text_add(text, "%s\n", thread ? thread->name : process->name);
}

WRITER(write_stat)
{
    const struct space *space = space_of(process);
    bool is_whole = !thread || thread_id(thread) == process_id(process);

    text_add(
        text, "%d (%s) %c %d %d %d 0 -1 0 0 0 0 0 %ld 0 %ld 0 %d %d %lu 0 %ld %lu %lu %lu 0 0 %lu",
        thread ? thread_id(thread) : process_id(process), thread ? thread->name : process->name,
        *state_of(process, thread), process_parent_id(process), process->has.group_id,
        process->has.session_id, (is_whole ? process_spent(process) : thread_spent(thread)) / TICK,
        process->children_spent / TICK, 20 + process->has.niceness, process->has.niceness,
        count_threads(process), process->started / TICK, space->size, space_of(process)->resident,
        process->has.limits[RLIMIT_RSS].soft, space->stack_start);
    text_add(text, " 0 0 0 0 0 0 0 0 0 %d 0 0 0 0 0 0 0 0 %lu %lu %lu %lu %lu %d\n",
             process->exit_signal, space->heap_start, space->arguments_start,
             space->environment_start, space->environment_start, space->environment_end,
             process->exit_status);
}

WRITER(write_statm)
{
    text_add(text, "%lu %lu 0 0 0 0 0\n", space_of(process)->size / PAGE_SIZE,
             space_of(process)->resident);
}

static void add_identity(struct text *text, const char *name, const struct identity *identity)
{
    text_add(text, "%s:\t%u\t%u\t%u\t%u\n", name, identity->real, identity->effective,
             identity->saved, identity->effective);
}

WRITER(write_status)
{
    size_t in_memory = space_of(process)->resident * KIB_A_PAGE;
    uint64_t size = space_of(process)->size / 1024;

    text_add(text,
             "Name:\t%s\nUmask:\t%04o\nState:\t%s\nTgid:\t%d\nPid:\t%d\nPPid:\t%d\nTracerPid:\t0\n",
             thread ? thread->name : process->name, process->folders ? process->folders->umask : 0,
             state_of(process, thread), process_id(process),
             thread ? thread_id(thread) : process_id(process), process_parent_id(process));
    add_identity(text, "Uid", &process->has.user);
    add_identity(text, "Gid", &process->has.group);
    text_add(text, "FDSize:\t%u\nGroups:\t",
             process->descriptors ? process->descriptors->capacity : 0);
    for (size_t i = 0; i < process->group_count; i++)
        text_add(text, "%u ", process->groups[i]);
    text_add(
        text,
        "\nVmPeak:\t%8lu kB\nVmSize:\t%8lu kB\nVmHWM:\t%8lu kB\nVmRSS:\t%8lu kB\nThreads:\t%lu\n",
        size, size, in_memory, in_memory, count_threads(process));
    text_add(
        text,
        "SigPnd:\t%016lx\nShdPnd:\t%016lx\nSigBlk:\t%016lx\nSigIgn:\t%016lx\nSigCgt:\t%016lx\n",
        thread ? thread->pending.set : 0, process->pending.set, thread ? thread->blocked : 0,
        signals_with(process, false), signals_with(process, true));
    text_add(text, "Cpus_allowed:\t%x\nCpus_allowed_list:\t0-%u\n", (1U << cpu_count) - 1,
             cpu_count - 1);
}

static void add_region(struct text *text, const struct region *region)
{
    const struct entry *entry = region->source ? mapping_file(region->source)->entry : NULL;
    uint64_t device = entry ? entry->node->status.device : 0;
    uint64_t start = region_start(region);

    text_add(text, "%08lx-%08lx %c%c%c%c %08lx %02lx:%02lx %lu ", start, region->end,
             region->traits & PROT_READ ? 'r' : '-', region->traits & PROT_WRITE ? 'w' : '-',
             region->traits & PROT_EXEC ? 'x' : '-', region->traits & REGION_SHARED ? 's' : 'p',
             entry ? region->offset : 0, device >> 8 & 0xFFF, device & 0xFF,
             entry ? entry->node->status.number : 0);
    if (entry)
        entry_add_path(text, entry, current->process->folders->root);
    else if (region->end == STACK_TOP)
        text_add(text, "[stack]");
    else if (start > STACK_TOP)
        text_add(text, start == VDSO_PAGE ? "[vdso]" : "[vvar]");
    else if (start < region->space->heap_end && region->end > region->space->heap_start)
        text_add(text, "[heap]");
    text_add(text, "\n");
}

WRITER(write_maps)
{
    REGION_EACH (region, space_of(process), 0, USER_END)
        add_region(text, region);
}

WRITER(write_usage)
{
    REGION_EACH (region, space_of(process), 0, USER_END) {
        size_t pages[2] = {0};
        uint64_t next = region_start(region);

        for (const uint64_t *entry; (entry = pages_next(region->space->root, &next, region->end));
             next += PAGE_SIZE)
            pages[frame_is_shared(page_frame(*entry))] += KIB_A_PAGE;
        add_region(text, region);
        text_add(text, "Size: %lu kB\nRss: %lu kB\nShared_Dirty: %lu kB\nPrivate_Dirty: %lu kB\n",
                 (region->end - region_start(region)) / 1024, pages[0] + pages[1], pages[1],
                 pages[0]);
    }
}

static void add_memory(struct text *text, const struct process *process, uint64_t start,
                       uint64_t end)
{
    if (start < end && end - start < text->capacity)
        end = start + space_read(process->space, text->bytes, start, end - start);
    text->length = end - start;
}

WRITER(write_arguments)
{
    add_memory(text, process, space_of(process)->arguments_start,
               space_of(process)->environment_start);
}

WRITER(write_environment)
{
    if (process_may_touch(process))
        add_memory(text, process, space_of(process)->environment_start,
                   space_of(process)->environment_end);
}

void proc_write_mounts(struct text *text, const struct process *process,
                       const struct thread *thread)
{
    (void)process, (void)thread;
    text_add(text,
             "%s\nproc /proc proc rw 0 0\ntmpfs /tmp tmpfs rw 0 0\ntmpfs /dev/shm tmpfs rw 0 0\n",
             machine.manifest->flags & LAUNCH_BUNDLE ? "bundle / erofs ro 0 0"
                                                     : "rootfs / rootfs ro 0 0");
}

const struct proc_file proc_process_files[] = {
    {"stat", write_stat, NULL},
    {"statm", write_statm, NULL},
    {"status", write_status, NULL},
    {"comm", write_name, NULL},
    {"maps", write_maps, NULL},
    {"smaps", write_usage, NULL},
    {"cmdline", write_arguments, NULL},
    {"environ", write_environment, NULL},
    {"mounts", proc_write_mounts, NULL},
    {"cgroup", NULL, "0::/\n"},
    {NULL, NULL, NULL},
};
