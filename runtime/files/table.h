/* SPDX-License-Identifier: BSD-2-Clause */
/* Descriptors and the open files that they share. A file's index is its slot at the host. */
#ifndef RUNTIME_FILES_TABLE_H
#define RUNTIME_FILES_TABLE_H

#include "runtime/files/builtin.h"
#include "runtime/host.h"

struct file {
    const struct builtin *builtin; /* NULL: the host has it */
    char *folder;                  /* the path of a folder, in a frame of its own */
    int64_t position;              /* of a builtin */
    uint32_t flags;                /* of a builtin */
    uint16_t references;
    bool is_watched; /* it has had a part in an epoll set */
};

void files_init(void);

/* NULL for a descriptor that is not open. */
struct file *file_of(int descriptor);
uint64_t file_slot(const struct file *file);

/* An unused, cleared file other than `except`, or NULL. It stays unused until it is attached. */
struct file *file_reserve(const struct file *except);
/* Gives the lowest free descriptor from `least` on, or -EMFILE after dropping an unused file. */
long file_attach(struct file *file, unsigned least, bool close_on_exec);
/* Has the host open something in a new slot, and attaches it. */
long file_create(enum operation operation, uint64_t first, uint64_t second, uint64_t third,
                 bool close_on_exec);
/* The same for two, whose descriptors go to the program's array. */
long file_create_pair(enum operation operation, uint32_t flags, uint64_t array);
long file_close(int descriptor);

/* Calls the host with the descriptor's slot first; a builtin gives `for_builtin` instead. */
long file_forward(enum operation operation, int descriptor, long for_builtin, uint64_t first,
                  uint64_t second, uint64_t third);

/* The flag of an open descriptor. With no exec, it is only kept. */
bool *file_close_on_exec(int descriptor);

#endif
