/* SPDX-License-Identifier: BSD-2-Clause */
/* /proc and /sys: files whose text is made when it is read. */
#ifndef RUNTIME_SYSTEMS_PROC_H
#define RUNTIME_SYSTEMS_PROC_H

#include "runtime/files/file.h"

/* `thread` is NULL for the system's files, and for a process without threads. */
typedef void proc_writer(struct text *text, const struct process *process,
                         const struct thread *thread);

#define KIB_A_PAGE (PAGE_SIZE / 1024)
#define TICK       (NANOSECONDS / CLOCK_TICKS)

#define WRITER(name)                                                                               \
    static void name(struct text *text, __attribute__((unused)) const struct process *process,     \
                     __attribute__((unused)) const struct thread *thread)

proc_writer proc_write_mounts;

struct proc_file {
    const char *name;
    proc_writer *write; /* if NULL, the text is the constant */
    const char *constant;
};

/* Each list ends with a NULL name. The system's have whole paths. */
extern const struct proc_file proc_system_files[];
extern const struct proc_file proc_process_files[];

enum proc_kind {
    PROC_ROOT,
    PROC_PROCESS, /* or a thread; with the number 0, whichever looks */
    PROC_THREADS,
    PROC_DESCRIPTORS,
    PROC_TEXT,
    PROC_SELF,
    PROC_OWN_THREAD,
    PROC_PROGRAM,
    PROC_WORKING_FOLDER,
    PROC_ROOT_FOLDER,
    PROC_DESCRIPTOR,
};

/* NULL for want of memory. `file` is for PROC_TEXT. */
struct node *proc_node(enum proc_kind kind, const struct proc_file *file);

#endif
