/* SPDX-License-Identifier: BSD-2-Clause */
/* A process's numbers for its open files. */
#ifndef RUNTIME_FILES_DESCRIPTORS_H
#define RUNTIME_FILES_DESCRIPTORS_H

#include "runtime/files/file.h"

#define DESCRIPTORS_MAX (1 << 20)

struct descriptor {
    struct file *file;
    bool closes_on_exec;
};

struct descriptors {
    unsigned holders;
    unsigned capacity;
    unsigned first_free; /* none below is */
    struct descriptor *list;
};

/* NULL if the number is not in use. */
static inline struct descriptor *descriptor_in(const struct descriptors *table, int number)
{
    return table && (unsigned)number < table->capacity && table->list[number].file
               ? &table->list[number]
               : NULL;
}

/* With no new holder, and so only until the thread next sleeps or gives up the lock. */
static inline struct file *descriptor_peek(int number)
{
    const struct descriptor *descriptor = descriptor_in(current->process->descriptors, number);

    return descriptor ? descriptor->file : NULL;
}

/* With a holder. NULL also for a file that was opened with O_PATH. */
static inline struct file *descriptor_get(int number)
{
    struct file *file = descriptor_peek(number);

    return file && !(file->flags & O_PATH) ? file_hold(file) : NULL;
}

/* The lowest free number from `least` on, for which the table then has room; or an errno. */
long descriptor_find_free(unsigned least);
/* Each takes over the file, also on failure, and gives the number. A NULL file gives -ENOMEM. */
long descriptor_add(struct file *file, unsigned least, bool closes_on_exec);
long descriptor_set(int number, struct file *file, bool closes_on_exec);
/* Adds two, and writes their numbers to a program's address. */
long descriptor_add_pair(struct file *first, struct file *second, bool closes_on_exec,
                         uint64_t address);
long descriptor_close(int number);

/* Each gives NULL for want of memory. A NULL original gives an empty table. */
struct descriptors *descriptors_copy(const struct descriptors *original);
/* Gives the current process a table that no other shares. */
long descriptors_unshare(void);
void descriptors_close_on_exec(void);
void descriptors_release(struct descriptors *table);

#endif
