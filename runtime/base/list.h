/* SPDX-License-Identifier: BSD-2-Clause */
/* A list whose links lie inside its members. All zero is empty. */
#ifndef RUNTIME_BASE_LIST_H
#define RUNTIME_BASE_LIST_H

#include "runtime/base/linux.h"

struct link {
    struct link *next;
    struct link *previous;
};

struct list {
    struct link *first;
    struct link *last;
};

#define LIST_FIRST(list, type, name) CONTAINER((list)->first, type, name)

/* The body may remove `item`, and no other member. */
#define LIST_EACH(item, list, type, name)                                                          \
    for (type *item = LIST_FIRST(list, type, name), *item##_next;                                  \
         item && (item##_next = CONTAINER(item->name.next, type, name), true); item = item##_next)

static inline void list_append(struct list *list, struct link *link)
{
    *link = (struct link){.previous = list->last};
    *(list->last ? &list->last->next : &list->first) = link;
    list->last = link;
}

static inline void list_remove(struct list *list, struct link *link)
{
    *(link->previous ? &link->previous->next : &list->first) = link->next;
    *(link->next ? &link->next->previous : &list->last) = link->previous;
}

#endif
