/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A file system in one encrypted file of a host that is not trusted. It allocates nothing and takes
 * no lock, so its caller makes one call at a time. Permissions are the caller's business too.
 *
 * A call that fails has changed nothing, unless it says otherwise. If the storage fails in the
 * middle of a change, every later call fails too, and the vault stays as it was last committed.
 */
#ifndef LIB_VAULT_VAULT_H
#define LIB_VAULT_VAULT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define VAULT_BLOCK_SIZE 4096
#define VAULT_KEY_SIZE   32
#define VAULT_NAME_MAX   255
#define VAULT_LINK_MAX   4095
#define VAULT_SIZE_MAX   ((uint64_t)INT64_MAX)
#define VAULT_CACHE_MIN  256
/* The number of the top folder. No number is used twice. */
#define VAULT_ROOT 1

/* As in st_mode. */
enum {
    VAULT_PIPE = 0010000,
    VAULT_FOLDER = 0040000,
    VAULT_FILE = 0100000,
    VAULT_LINK = 0120000,
    VAULT_SOCKET = 0140000,
    VAULT_TYPE_MASK = 0170000,
    VAULT_MODE_MASK = 07777
};

enum vault_status {
    VAULT_OK,
    VAULT_ABSENT,
    VAULT_EXISTS,
    VAULT_NOT_FOLDER,
    VAULT_IS_FOLDER,
    VAULT_NOT_EMPTY,
    VAULT_INVALID,
    VAULT_NAME_TOO_LONG,
    VAULT_TOO_LARGE,
    VAULT_FULL,
    /* The storage gave an error, or is too short. */
    VAULT_STORAGE_FAILED,
    /* It gave other bytes than were written. */
    VAULT_DAMAGED,

    /* These come only from opening. */
    VAULT_UNKNOWN_FORMAT,
    VAULT_LATER_VERSION,
    /* The header is whole and has the owner's marks, but is of another key. */
    VAULT_FOREIGN,
    VAULT_NO_KEY,
    /* It is not ours to open, and this is the first mark that differs. */
    VAULT_OTHER_AUTHOR,
    VAULT_OTHER_NAME,
    VAULT_OTHER_PROGRAM
};

struct vault_services {
    /*
     * The storage, in whole blocks. Each gives VAULT_OK, VAULT_FULL or VAULT_STORAGE_FAILED, and
     * may lie. `reserve` sets space aside as posix_fallocate does, and keeps what is there.
     */
    enum vault_status (*read)(void *context, uint32_t block, void *to);
    enum vault_status (*write)(void *context, uint32_t block, const void *from);
    enum vault_status (*reserve)(void *context, uint32_t first, uint32_t count);
    enum vault_status (*sync)(void *context);

    /* These are trusted. `get_key` is asked for no version above the caller's. */
    bool (*get_key)(void *context, uint64_t version, uint8_t key[VAULT_KEY_SIZE]);
    /* The host must have no part in these bytes: they keep keys apart after a rollback. */
    bool (*get_random)(void *context, uint8_t bytes[VAULT_KEY_SIZE]);
    int64_t (*get_time)(void *context);
};

/* Short public hashes, which guard nothing. They let a refusal name its cause. */
struct vault_marks {
    uint16_t author;
    uint16_t name;
    uint16_t program;
};

struct vault_setup {
    const struct vault_services *services;
    void *context;
    uint64_t version;
    struct vault_marks marks;
    /* In nodes of the tree, each of which describes about 50 pages or 15 small files. */
    uint32_t cache_size;
};

/* Times are nanoseconds since 1970. */
struct vault_attributes {
    uint32_t mode;
    uint32_t user;
    uint32_t group;
    uint32_t links;
    uint64_t size; /* of a folder, the count of its names */
    uint64_t pages;
    int64_t accessed;
    int64_t modified;
    int64_t changed;
};

struct vault_entry {
    uint64_t number;
    uint32_t type;
    char name[VAULT_NAME_MAX + 1];
};

struct vault_creation {
    uint32_t mode;
    uint32_t user;
    uint32_t group;
    const char *target; /* of a link */
};

enum vault_renaming {
    VAULT_REPLACE,
    VAULT_KEEP,
    VAULT_EXCHANGE
};

/* The caller gives it vault_memory_size bytes, aligned to 8, where the host cannot reach. */
struct vault;
size_t vault_memory_size(uint32_t cache_size);

/* Makes an empty vault in empty storage, and leaves it open. */
enum vault_status vault_format(struct vault *vault, const struct vault_setup *setup,
                               const struct vault_creation *root);
/* Takes over the vault of an earlier version, which cannot open it afterwards. */
enum vault_status vault_open(struct vault *vault, const struct vault_setup *setup);
/* Commits all changes so far. The vault also does so unasked, between changes, to reuse space. */
enum vault_status vault_sync(struct vault *vault);
/* Wipes the memory, and does not sync. It is due after a failure to open as well. */
void vault_close(struct vault *vault);
/* Says whether a page could be written now, for a caller that will write it later. */
enum vault_status vault_make_room(struct vault *vault);
/* Blocks of the storage that have been used and are free again. */
uint64_t vault_free_blocks(const struct vault *vault);

enum vault_status vault_describe(struct vault *vault, uint64_t number,
                                 struct vault_attributes *attributes);
/* Sets the permissions, the owner and the times. */
enum vault_status vault_change(struct vault *vault, uint64_t number,
                               const struct vault_attributes *attributes);

/* A folder holds neither "." nor "..". */
enum vault_status vault_lookup(struct vault *vault, uint64_t folder, const char *name,
                               uint64_t *number);
/* Gives the next entry and moves past it. Start at 0. A position outlasts any change. */
enum vault_status vault_list(struct vault *vault, uint64_t folder, uint64_t *position,
                             struct vault_entry *entry);
/* With a NULL name, makes a regular file that has no links yet. */
enum vault_status vault_create(struct vault *vault, uint64_t folder, const char *name,
                               const struct vault_creation *creation, uint64_t *number);
enum vault_status vault_link(struct vault *vault, uint64_t folder, const char *name,
                             uint64_t number);
/* Takes an empty folder too. What loses its last name lasts until vault_release or vault_open. */
enum vault_status vault_unlink(struct vault *vault, uint64_t folder, const char *name);
enum vault_status vault_rename(struct vault *vault, uint64_t old_folder, const char *old_name,
                               uint64_t new_folder, const char *new_name, enum vault_renaming how);
/* Says that nothing has it open. If it has no name either, it is deleted, or partly on failure. */
enum vault_status vault_release(struct vault *vault, uint64_t number);

/*
 * A file's content, in pages of VAULT_BLOCK_SIZE. These leave its times to the caller, whose cache
 * knows when the program wrote. Holes, and all past the end, read as zeros. A link's target is its
 * first page. The host must not be able to reach `page`.
 */
enum vault_status vault_read_page(struct vault *vault, uint64_t number, uint64_t index, void *page);
/* Replaces a page with `length` bytes and then zeros. The file grows to hold those bytes. */
enum vault_status vault_write_page(struct vault *vault, uint64_t number, uint64_t index,
                                   const void *page, size_t length);
/* Moves the index on to the first page that is no hole. */
enum vault_status vault_next_page(struct vault *vault, uint64_t number, uint64_t *index);
/* Makes holes of the pages from `first` up to but not `end`; on failure, of some of them. */
enum vault_status vault_punch(struct vault *vault, uint64_t number, uint64_t first, uint64_t end);
enum vault_status vault_resize(struct vault *vault, uint64_t number, uint64_t size);

#endif
