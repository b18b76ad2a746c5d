/* SPDX-License-Identifier: BSD-2-Clause */
/* Between the files of Unix sockets. */
#ifndef RUNTIME_KINDS_UNIX_PARTS_H
#define RUNTIME_KINDS_UNIX_PARTS_H

#include "runtime/kinds/unix.h"

#define UNIX_ADDRESS_MAX 110

/* struct ucred */
struct credentials {
    int32_t process;
    uint32_t user;
    uint32_t group;
};

struct unix_name {
    uint16_t size; /* 0: none */
    uint8_t bytes[UNIX_ADDRESS_MAX];
};

struct unix_socket {
    unsigned holders; /* its file or its listener, and the sockets whose peer it is */
    int type;
    struct wait_queue queue;
    struct unix_socket *peer;
    unsigned shut; /* SHUT_ bits */
    bool is_closed;
    bool wants_credentials;
    unsigned idle_options; /* a bit for each that is set, and means nothing here */
    int error;
    struct credentials own;
    struct credentials peers;

    struct unix_name name;
    struct entry *entry; /* if the name is a path */
    struct link link;    /* among the abstract names, or those that wait to be accepted */

    bool is_listening;
    size_t backlog;
    struct list connections;

    struct list packets;
    size_t load;         /* of the packets, or the number of connections */
    int buffer_sizes[2]; /* for receiving, which counts for nothing, and for sending */
    /* Those who wait for room in it, and its own place among those of another. */
    struct wait_queue senders;
    struct waiter sender;
};

struct packet {
    struct link link;
    size_t size;
    size_t taken;
    struct file **files;
    size_t file_count;
    struct credentials credentials;
    struct unix_name sender;
    uint8_t bytes[];
};

struct credentials unix_credentials(void);
long unix_find(const struct address *address, int type, struct unix_socket **found);
void unix_await_room(struct unix_socket *socket, struct unix_socket *target);
void unix_give_name(struct address *address, const struct unix_name *name);
long unix_receive(struct file *file, struct io *io);
long unix_send(struct file *file, struct io *io);
unsigned unix_poll(struct file *file);
long unix_control(struct file *file, unsigned command, uint64_t argument);
void unix_drop_packets(struct unix_socket *socket);
long unix_bind(struct file *file, const struct address *address);
void unix_unbind(struct unix_socket *socket);
long unix_set_option(struct file *file, int level, int option, const void *value, size_t size);
long unix_get_option(struct file *file, int level, int option, void *value, size_t capacity);
long unix_attach_control(struct packet *packet, const struct envelope *envelope);
void unix_add_control(struct envelope *envelope, int type, const void *data, size_t size);
void unix_hand_over_files(const struct packet *packet, const struct io *io);

#endif
