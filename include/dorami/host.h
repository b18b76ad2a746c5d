/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * libdorami: runs a riscv64 Linux program in an enclave and serves its calls.
 * dorami_measure works on any machine. Link with `pkg-config --cflags --libs dorami`.
 */
#ifndef DORAMI_HOST_H
#define DORAMI_HOST_H

#include <stddef.h>
#include <stdint.h>

#include <dorami/author.h>
#include <dorami/enclave_calls.h>
#include <dorami/report.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DORAMI_DEFAULT_MEMORY (64UL << 20)

enum {
    /* The enclave tells its host where it crashed. Measured. */
    DORAMI_DEBUG = 1 << 0,
    /* The program may use TCP and UDP. */
    DORAMI_NET = 1 << 1,
    /* While it runs, the program has this process's signals, interval timer and umask. */
    DORAMI_OWN_PROCESS = 1 << 2,
    /* The program may have pages that are both writable and executable. Measured. */
    DORAMI_JIT = 1 << 3,
    /* Each system call and its result go to `on_notice`. Measured, and counts as DORAMI_DEBUG. */
    DORAMI_TRACE = 1 << 4,
    /* Loads all of the program and its libraries first, to hide which pages it uses. Measured. */
    DORAMI_PRELOAD = 1 << 5
};

/*
 * Start from DORAMI_OPTIONS, as in `struct dorami_options options = DORAMI_OPTIONS;`. All but
 * `program` may stay zero. Lists end with NULL. Only `context` need outlive dorami_create.
 */
struct dorami_options {
    size_t size; /* of this structure, which later releases may extend */

    /* Measured. */
    const char *program;
    const char *const *arguments;   /* from argv[0] on; by default just `program` */
    const char *const *environment; /* NAME=VALUE */
    const char *const *files;       /* read-only, under these names */
    const char *runtime;            /* by default the one in the library */
    uint64_t memory;                /* rounded up to 4 KiB */
    uint64_t flags;

    /*
     * Not measured, but for the places of `directories` with a dynamic program, a bundle, a vault,
     * TLS or a signature.
     */
    const char *const *directories; /* the program may read and change what is in them */
    const void *nonce;
    size_t nonce_size;
    void *context;
    /* If set, gets a report of the nonce before the program starts. */
    void (*on_report)(void *context, const struct dorami_report *report);
    /*
     * Serves dorami_call_host. Gives the size of its reply, or a negative errno. For a program with
     * several threads or processes, it and `on_notice` are called from any thread, one at a time.
     */
    long (*on_call)(void *context, uint32_t function, const void *request, size_t size, void *reply,
                    size_t capacity);
    /* Gets a sentence on an unsupported call or a crash. By default it goes to standard error. */
    void (*on_notice)(void *context, const char *text);

    /* Measured: a bundle, which becomes the enclave's "/". `program` is then looked up there. */
    const char *root;
    /* Where a dynamic program's libraries are found, if not under "/". */
    const char *sysroot;

    /* Measured: the runtime makes a key, and an attested certificate for this name or address. */
    const char *tls_name;
    /* What `dorami sign` wrote. Its identity is measured, and the enclave checks its signature. */
    const struct dorami_signed *signed_as;
    /* Measured: a folder, made if need be, that the host holds only in encrypted form. */
    const char *vault;
};

#define DORAMI_OPTIONS                                                                             \
    {                                                                                              \
        sizeof(struct dorami_options), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0     \
    }

/* Filled in on failure, unless the pointer to it is NULL. */
struct dorami_error {
    int code;        /* an errno */
    char text[1020]; /* cause and remedy */
};

struct dorami_enclave;

/* The measurement that an enclave with these options has. Gives 0 or -1. */
int dorami_measure(uint8_t measurement[DORAMI_HASH_SIZE], const struct dorami_options *options,
                   struct dorami_error *error);

/* The program gets copies of this process's standard streams. Gives NULL on failure. */
struct dorami_enclave *dorami_create(const struct dorami_options *options,
                                     struct dorami_error *error);

/* Runs the program to its end, once. Gives its exit status, 128 plus a fatal signal, or -1. */
int dorami_run(struct dorami_enclave *enclave, struct dorami_error *error);

/* The signal that ended the program, or 0. */
int dorami_fatal_signal(const struct dorami_enclave *enclave);

/* Wipes and frees the enclave, and closes the files that it left open. Takes NULL too. */
void dorami_destroy(struct dorami_enclave *enclave);

#ifdef __cplusplus
}
#endif

#endif
