/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/descriptors.h"

#include "runtime/files/locks.h"
#include "runtime/memory/heap.h"

#define CAPACITY_LEAST 16

static bool make_room(struct descriptors *table, size_t count)
{
    size_t capacity = larger(table->capacity, CAPACITY_LEAST);

    if (count <= table->capacity)
        return true;
    while (capacity < count)
        capacity *= 2;

    struct descriptor *list = heap_take(capacity * sizeof(*list));

    if (!list)
        return false;
    if (table->list)
        memcpy(list, table->list, table->capacity * sizeof(*list));
    heap_give(table->list);
    table->list = list;
    table->capacity = capacity;
    return true;
}

long descriptor_find_free(unsigned least)
{
    struct descriptors *table = current->process->descriptors;
    unsigned number = larger(least, table->first_free);

    while (descriptor_in(table, (int)number))
        number++;
    if (least <= table->first_free)
        table->first_free = number;
    if (number >= soft_limit(RLIMIT_NOFILE))
        return -EMFILE;
    return make_room(table, number + 1) ? (long)number : -ENOMEM;
}

/* A process loses its locks on a file when it closes any descriptor of it. */
static long let_go(const struct descriptors *table, struct file *file)
{
    if (file && !(file->flags & O_PATH))
        locks_release(file_node(file), table);
    return file_release(file);
}

long descriptor_set(int number, struct file *file, bool closes_on_exec)
{
    struct descriptors *table = current->process->descriptors;

    if (!file || !make_room(table, number + 1)) {
        file_release(file);
        return -ENOMEM;
    }

    struct file *old = table->list[number].file;

    table->list[number] = (struct descriptor){file, closes_on_exec};
    let_go(table, old);
    return number;
}

long descriptor_add(struct file *file, unsigned least, bool closes_on_exec)
{
    long number = descriptor_find_free(least);

    if (number >= 0)
        return descriptor_set((int)number, file, closes_on_exec);
    file_release(file);
    return number;
}

long descriptor_add_pair(struct file *first, struct file *second, bool closes_on_exec,
                         uint64_t address)
{
    int numbers[2];

    numbers[0] = (int)descriptor_add(first, 0, closes_on_exec);
    numbers[1] = (int)descriptor_add(second, 0, closes_on_exec);

    long result = numbers[0] < 0   ? numbers[0]
                  : numbers[1] < 0 ? numbers[1]
                                   : user_write(address, numbers, sizeof(numbers));

    if (result < 0) {
        descriptor_close(numbers[0]);
        descriptor_close(numbers[1]);
    }
    return result;
}

long descriptor_close(int number)
{
    struct descriptors *table = current->process->descriptors;
    struct file *file = descriptor_peek(number);

    if (!file)
        return -EBADF;
    table->list[number].file = NULL;
    table->first_free = smaller(table->first_free, number);
    return let_go(table, file);
}

struct descriptors *descriptors_copy(const struct descriptors *original)
{
    struct descriptors *table = heap_take(sizeof(*table));
    size_t count = original ? original->capacity : 0;

    while (count > 0 && !original->list[count - 1].file)
        count--;
    if (!table || !make_room(table, count)) {
        heap_give(table);
        return NULL;
    }
    table->holders = 1;
    for (size_t i = 0; i < count; i++) {
        table->list[i] = original->list[i];
        if (table->list[i].file)
            file_hold(table->list[i].file);
    }
    return table;
}

long descriptors_unshare(void)
{
    struct descriptors *table = current->process->descriptors;
    struct descriptors *copy = table->holders > 1 ? descriptors_copy(table) : table;

    if (!copy)
        return -ENOMEM;
    table->holders -= copy != table;
    current->process->descriptors = copy;
    return 0;
}

void descriptors_close_on_exec(void)
{
    const struct descriptors *table = current->process->descriptors;

    for (unsigned i = 0; i < table->capacity; i++)
        if (table->list[i].file && table->list[i].closes_on_exec)
            descriptor_close((int)i);
}

void descriptors_release(struct descriptors *table)
{
    if (!table || --table->holders > 0)
        return;
    for (size_t i = 0; i < table->capacity; i++)
        let_go(table, table->list[i].file);
    heap_give(table->list);
    heap_give(table);
}
