/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/systems/proc.h"

#include <linux/magic.h>

#include "runtime/files/descriptors.h"
#include "runtime/files/folder.h"
#include "runtime/files/walk.h"
#include "runtime/memory/heap.h"

#define DIGITS_MAX 12

struct proc_node {
    struct node node;
    enum proc_kind kind;
    const struct proc_file *file;
    int task;
    int descriptor;
};

static const struct {
    const char *name;
    enum proc_kind kind;
} process_names[] = {
    {"task", PROC_THREADS},       {"fd", PROC_DESCRIPTORS},   {"exe", PROC_PROGRAM},
    {"cwd", PROC_WORKING_FOLDER}, {"root", PROC_ROOT_FOLDER},
};

static uint32_t mode_of(enum proc_kind kind)
{
    return kind < PROC_TEXT    ? TYPE_FOLDER | 0555
           : kind == PROC_TEXT ? TYPE_REGULAR | 0444
                               : TYPE_LINK | 0777;
}

static const struct proc_node *own(const struct entry *entry)
{
    return (const struct proc_node *)entry->node;
}

static struct process *process_of(int task)
{
    const struct thread *thread = thread_find(task);

    return thread ? thread->process : process_find(task);
}

/* Says what a name in a folder stands for, if anything. */
static bool identify(struct proc_node *child, const struct proc_node *folder, const char *name)
{
    const struct process *process = process_of(folder->task);
    int number = (int)text_number(name);

    child->task = folder->task;
    if (folder->kind == PROC_ROOT || folder->kind == PROC_THREADS) {
        child->kind = PROC_PROCESS;
        child->task = number;
        return number > 0 && process_of(number) &&
               (folder->kind == PROC_ROOT || process_of(number) == process);
    }
    if (folder->kind == PROC_DESCRIPTORS) {
        child->kind = PROC_DESCRIPTOR;
        child->descriptor = number;
        return process && descriptor_in(process->descriptors, number);
    }
    child->kind = PROC_TEXT;
    for (child->file = proc_process_files; child->file->name; child->file++)
        if (text_equals(child->file->name, name))
            return process;
    for (size_t i = 0; i < COUNT_OF(process_names); i++)
        if (text_equals(process_names[i].name, name))
            child->kind = process_names[i].kind;
    return process && child->kind != PROC_TEXT;
}

static long lookup(struct entry *folder, const char *name, struct node **found)
{
    const struct entry *known = entry_child(folder, name);
    struct proc_node child = {0};

    if (!identify(&child, own(folder), name)) {
        bool is_hosts = own(folder)->kind == PROC_ROOT && text_number(name) < 0 &&
                        !(machine.manifest->flags & LAUNCH_BUNDLE);

        return is_hosts ? -EACCES : -ENOENT;
    }
    if (known) {
        *found = known->node;
        known->node->holders++;
        return 0;
    }
    *found = proc_node(child.kind, child.file);
    if (!*found)
        return -ENOMEM;
    ((struct proc_node *)*found)->task = child.task;
    ((struct proc_node *)*found)->descriptor = child.descriptor;
    return 0;
}

static bool add_number(struct listing *listing, uint64_t number, unsigned type)
{
    char name[DIGITS_MAX];

    text_add(&(struct text){name, sizeof(name), 0}, "%lu", number);
    return listing_add(listing, name, number + 1, type, number + 1);
}

static void list_process(struct listing *listing)
{
    for (uint64_t i = listing->cookie;; i++) {
        bool is_text = i >= COUNT_OF(process_names);
        const char *name =
            is_text ? proc_process_files[i - COUNT_OF(process_names)].name : process_names[i].name;

        if (!name || !listing_add(listing, name, i + 1,
                                  mode_of(is_text ? PROC_TEXT : process_names[i].kind), i + 1))
            return;
    }
}

static long list(struct file *file, struct listing *listing)
{
    const struct process *process = process_of(own(file->entry)->task);
    enum proc_kind kind = own(file->entry)->kind;
    const struct tree *tasks = kind == PROC_ROOT ? &processes : &threads;

    if (!process)
        return -ENOENT;
    if (kind == PROC_PROCESS) {
        list_process(listing);
    } else if (kind == PROC_DESCRIPTORS) {
        for (uint64_t i = listing->cookie;
             process->descriptors && i < process->descriptors->capacity; i++)
            if (descriptor_in(process->descriptors, (int)i) && !add_number(listing, i, TYPE_LINK))
                break;
    } else {
        for (const struct branch *task = tree_at_least(tasks, listing->cookie); task;
             task = tree_after(tasks, task))
            if ((kind == PROC_ROOT || process_of((int)task->key) == process) &&
                !add_number(listing, task->key, TYPE_FOLDER))
                break;
    }
    return 0;
}

static struct entry *follow(struct entry *entry)
{
    const struct proc_node *node = own(entry);
    const struct process *process = process_of(node->task);

    if (node->kind < PROC_PROGRAM || !process || !process->folders || !process_may_touch(process))
        return NULL;
    if (node->kind == PROC_DESCRIPTOR) {
        const struct descriptor *descriptor = descriptor_in(process->descriptors, node->descriptor);

        return descriptor ? descriptor->file->entry : NULL;
    }
    if (node->kind == PROC_PROGRAM)
        return process->program;
    return node->kind == PROC_ROOT_FOLDER ? process->folders->root : process->folders->working;
}

static long read_link(struct entry *entry, char bytes[PATH_SIZE])
{
    struct text text = {bytes, PATH_SIZE, 0};

    if (own(entry)->kind == PROC_SELF)
        text_add(&text, "%d", process_id(current->process));
    else if (own(entry)->kind == PROC_OWN_THREAD)
        text_add(&text, "%d/task/%d", process_id(current->process), thread_id(current));
    else if (follow(entry))
        entry_add_path(&text, follow(entry), current->process->folders->root);
    return text.length == 0 ? -ENOENT : text.length < PATH_SIZE ? (long)text.length : -ENAMETOOLONG;
}

static void write_text(struct text *text, const struct proc_node *node,
                       const struct process *process)
{
    text->length = 0;
    if (node->file->write)
        node->file->write(text, process, thread_find(node->task));
    else
        text_add(text, "%s", node->file->constant);
}

/* The text is made anew for each read from its start. */
static long read_text(struct file *file, struct io *io)
{
    const struct process *process = process_of(own(file->entry)->task);
    struct text *text = file->data;

    if (!process)
        return -ESRCH;
    for (size_t capacity = !text || io->offset == 0 ? 1000 : 0; capacity > 0;) {
        heap_give(text);
        file->data = text = heap_take_dirty(sizeof(*text) + capacity);
        if (!text)
            return -ENOMEM;
        *text = (struct text){(char *)(text + 1), capacity, 0};
        write_text(text, own(file->entry), process);
        capacity = text->length < capacity ? 0 : 2 * text->length;
    }
    if ((uint64_t)io->offset >= text->length || io->left == 0)
        return 0;

    size_t moved = io_give(io, text->bytes + io->offset, text->length - io->offset);

    io->offset += (int64_t)moved;
    return io_result(moved, -EFAULT);
}

static void close_text(struct file *file)
{
    heap_give(file->data);
}

static const struct file_operations text_operations = {
    .has_position = true, .read = read_text, .close = close_text};

static long open(struct file *file)
{
    file->operations = entry_is(file->entry, TYPE_FOLDER) ? &folder_operations : &text_operations;
    return 0;
}

static const struct node_operations proc_operations = {
    .is_volatile = true,
    .type = PROC_SUPER_MAGIC,
    .lookup = lookup,
    .list = list,
    .read_link = read_link,
    .follow = follow,
    .open = open,
};

struct node *proc_node(enum proc_kind kind, const struct proc_file *file)
{
    struct proc_node *node = node_new(sizeof(*node), &proc_operations, DEVICE_PROC, mode_of(kind));

    if (!node)
        return NULL;
    node->kind = kind;
    node->file = file;
    return &node->node;
}
