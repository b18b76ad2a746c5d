/* SPDX-License-Identifier: BSD-2-Clause */
/* Unix sockets. They connect the enclave's own processes, and nothing else. */
#ifndef RUNTIME_KINDS_UNIX_H
#define RUNTIME_KINDS_UNIX_H

#include "runtime/kinds/socket.h"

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

long unix_socket_new(struct file **made, int type);
long unix_socket_pair(struct file *ends[2], int type);

/* Between the two files of this kind. */
struct credentials unix_credentials(void);
long unix_find(const struct address *address, int type, struct unix_socket **found);
void unix_await_room(struct unix_socket *socket, struct unix_socket *target);
void unix_give_name(struct address *address, const struct unix_name *name);
long unix_receive(struct file *file, struct io *io);
long unix_send(struct file *file, struct io *io);
unsigned unix_poll(struct file *file);
long unix_control(struct file *file, unsigned command, uint64_t argument);
void unix_drop_packets(struct unix_socket *socket);

#endif
