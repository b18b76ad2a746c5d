/* SPDX-License-Identifier: BSD-2-Clause */
/* A node is a file's substance, as an inode is; an entry is a name for one. */
#ifndef RUNTIME_FILES_NODE_H
#define RUNTIME_FILES_NODE_H

#include "runtime/base/status.h"
#include "runtime/tasks/wait.h"

struct entry;
struct file;
struct listing;
struct node;

/* Lets a system open the last name of a path as it looks it up. */
struct opening {
    unsigned flags;
    struct handle *handle; /* set if it did */
};

struct creation {
    uint32_t mode;     /* with the type, and the umask applied */
    const char *text;  /* of a link */
    struct file *file; /* if set, the new file is about to be opened as this */
};

enum change_kind {
    CHANGE_MODE,
    CHANGE_OWNER,
    CHANGE_TIMES
};

struct change {
    enum change_kind kind;
    uint32_t mode;
    uint32_t user; /* UINT32_MAX: as it is */
    uint32_t group;
    struct __kernel_timespec times[2]; /* as utimensat takes them */
};

/* A file system. Operations give 0 or an errno. A missing one means that the system is read-only.
 */
struct node_operations {
    /* Its files are covered by the measurement, and so may be run. */
    bool is_measured;
    /* Though measured: the runtime has put in what the host must not learn. */
    bool is_secret;
    /* The host decides what its files and links say. */
    bool is_hosts;
    /* Names can change unseen, so `lookup` is asked at each use. */
    bool is_volatile;
    /* Its entries are all that there is of a folder. */
    bool lives_in_entries;
    /* It checks permissions itself. */
    long (*access)(struct entry *entry, unsigned wanted);
    int64_t type; /* of statfs */

    /* These give a node that the caller must release. A creation's name is NULL for O_TMPFILE. */
    long (*lookup)(struct entry *folder, const char *name, struct node **found);
    long (*lookup_to_open)(struct entry *folder, const char *name, struct opening *opening,
                           struct node **found);
    long (*create)(struct entry *folder, const char *name, const struct creation *creation,
                   struct node **made);

    long (*link)(struct entry *folder, const char *name, struct entry *old);
    long (*remove)(struct entry *entry);
    /* `replaced` may be NULL. */
    long (*rename)(struct entry *entry, struct entry *folder, const char *name,
                   struct entry *replaced, unsigned flags);
    /* Adds the names of a folder from the listing's cookie on. */
    long (*list)(struct file *file, struct listing *listing);
    /* Gives the length. The text has no end. */
    long (*read_link)(struct entry *entry, char text[PATH_SIZE]);
    /* For a link that leads straight to an entry: gives that, with no new holder, or NULL. */
    struct entry *(*follow)(struct entry *entry);
    /* Sets the file's operations. */
    long (*open)(struct file *file);
    long (*refresh)(struct entry *entry);
    long (*change)(struct entry *entry, const struct change *change);
    /* For a system whose files are not the host's, and yet outlast the enclave. */
    long (*sync)(struct node *node);
    long (*describe_system)(struct entry *entry, struct system_status *status);
    void (*destroy)(struct node *node);
};

struct node {
    const struct node_operations *operations;
    unsigned holders;
    unsigned seals;
    struct status status;
    struct cache cache;
    struct list locks;
    struct wait_queue unlocks;
    struct handle *lock_handle;
    void *special; /* the pipe or the socket that is open under this node */
};

/* Beside the host's, whose major numbers are small. */
enum device {
    DEVICE_PLACES = 0xD000,
    DEVICE_MEMORY,
    DEVICE_BUNDLE,
    DEVICE_PROC,
    DEVICE_ANONYMOUS,
    DEVICE_VAULT
};

static inline unsigned node_type(const struct node *node)
{
    return node->status.mode & TYPE_MASK;
}

/* Zeroed but for its status, which names the current user and a new number. One holder, or NULL. */
void *node_new(size_t size, const struct node_operations *operations, enum device device,
               uint32_t mode);
void node_release(struct node *node);
/* Sets the time of change, and that of modification too if the content has changed. */
void node_stamp(struct node *node, bool content);
/* Whether the current process may do all of MAY_READ, MAY_WRITE and MAY_EXECUTE: 0 or an errno. */
long node_permit(const struct node *node, unsigned wanted);
bool node_is_own(const struct node *node);
/* A `change` operation that alters just the status. */
long node_change(struct entry *entry, const struct change *change);
/* Gives the entry's status as it is now. */
long node_describe(struct entry *entry, bool is_fresh, struct status *status);

#endif
