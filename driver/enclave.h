/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* An enclave's life, as calls to the monitor. The caller keeps these from overlapping. */
#ifndef DRIVER_ENCLAVE_H
#define DRIVER_ENCLAVE_H

#include <dorami/ioctl.h>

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

/* Leaves the shared buffer, which may still be mapped. */
void enclave_destroy(struct enclave *enclave);
void enclave_free_shared(struct enclave *enclave);

#endif
