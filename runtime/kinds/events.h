/* SPDX-License-Identifier: BSD-2-Clause */
/* Files that count events, or stand for a timer, for signals or for a process. */
#ifndef RUNTIME_KINDS_EVENTS_H
#define RUNTIME_KINDS_EVENTS_H

#include "runtime/files/file.h"
#include "runtime/tasks/alarm.h"

/* Each takes O_NONBLOCK, and gives NULL for want of memory. */
struct file *event_file_new(uint64_t count, bool is_semaphore, unsigned flags);
struct file *timer_file_new(int clock, unsigned flags);
struct file *signal_file_new(unsigned flags);
struct file *process_file_new(struct process *process, unsigned flags);

/* Each gives NULL or false for a file of another kind. */
struct alarm *timer_file_alarm(const struct file *file, bool resets);
bool signal_file_set_mask(struct file *file, uint64_t mask);
/* The number of the process, -ESRCH once it is gone, or -EBADF for another kind. */
long process_file_id(const struct file *file);

/* Before a process is freed. */
void event_files_forget(struct process *process);

#endif
