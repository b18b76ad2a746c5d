/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* An enclave's life, as calls to the monitor. The caller keeps these from overlapping. */
#ifndef DRIVER_ENCLAVE_H
#define DRIVER_ENCLAVE_H

#include <dorami/ioctl.h>
#include <linux/seq_file.h>

struct enclave {
    u64 id;
    phys_addr_t base;
    u64 memory_size;
    u64 contexts; /* 0: one, made by the call that release 1's monitor has too */
    void *shared;
    u64 shared_size;
};

/* On failure nothing is left allocated. */
int enclave_create(struct enclave *enclave, const struct dorami_ioctl_create *request,
                   u64 contexts);

/* The steps of a create, for a caller that takes the pool's memory itself. */
int enclave_take_shared(struct enclave *enclave, u64 size);
/* Makes one of the monitor's calls that create; these are its last two arguments. */
int enclave_announce(struct enclave *enclave, int function, u64 fifth, u64 sixth);
/* Loads the image as `read` gives it, and finishes. On failure the monitor forgets the enclave. */
typedef int enclave_reader(void *source, void *piece, u64 offset, u64 size);
int enclave_fill(const struct enclave *enclave, u64 image_size, enclave_reader *read, void *source);

/* Its lines in /proc/PID/fdinfo. */
void enclave_describe(const struct enclave *enclave, struct seq_file *output);

/* Leaves the shared buffer, which may still be mapped. */
void enclave_destroy(struct enclave *enclave);
void enclave_free_shared(struct enclave *enclave);

#endif
