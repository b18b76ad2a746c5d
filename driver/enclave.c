/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
#include <linux/io.h>
#include <linux/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "enclave.h"
#include "monitor.h"
#include "pool.h"

static bool is_valid(const struct dorami_ioctl_create *request)
{
    return PAGE_ALIGNED(request->image_size | request->memory_size | request->shared_size) &&
           request->image_size != 0 && request->image_size <= request->memory_size &&
           request->shared_size != 0 && request->shared_size <= DORAMI_SHARED_MAX &&
           (request->flags & ~(u64)DORAMI_FLAG_DEBUG) == 0;
}

/* The pool adds the first context's control block. */
static u64 pool_size(const struct enclave *enclave)
{
    return size_add(enclave->memory_size, (max(enclave->contexts, 1ULL) - 1) * DORAMI_CONTROL_SIZE);
}

int enclave_take_shared(struct enclave *enclave, u64 size)
{
    enclave->shared_size = size;
    enclave->shared = alloc_pages_exact(size, GFP_KERNEL_ACCOUNT | __GFP_ZERO |
                                                  __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
    return enclave->shared ? 0 : -ENOMEM;
}

int enclave_announce(struct enclave *enclave, int function, u64 fifth, u64 sixth)
{
    struct sbiret result =
        sbi_ecall(DORAMI_SBI_EXTENSION, function, enclave->base, enclave->memory_size,
                  virt_to_phys(enclave->shared), enclave->shared_size, fifth, sixth);

    if (result.error == SBI_ERR_NOT_SUPPORTED)
        return -EOPNOTSUPP;
    if (result.error)
        return result.error == SBI_ERR_FAILURE ? -EMFILE : -EIO;
    enclave->id = result.value;
    return 0;
}

/* Only a fatal signal ends a create: under a periodic one, a long create would never finish. */
static int pause_between_steps(void)
{
    cond_resched();
    return fatal_signal_pending(current) ? -EINTR : 0;
}

static int load(const struct enclave *enclave, u64 image_size, enclave_reader *read, void *source)
{
    void *piece = (void *)__get_free_pages(GFP_KERNEL, get_order(DORAMI_LOAD_MAX));
    int error = piece ? 0 : -ENOMEM;

    for (u64 done = 0; done < image_size && !error; done += DORAMI_LOAD_MAX) {
        u64 size = min_t(u64, image_size - done, DORAMI_LOAD_MAX);

        error = read(source, piece, done, size);
        if (!error && monitor_call(DORAMI_SBI_LOAD, enclave->id, virt_to_phys(piece), size).error)
            error = -EIO;
        if (!error)
            error = pause_between_steps();
    }
    free_pages((unsigned long)piece, get_order(DORAMI_LOAD_MAX));
    return error;
}

static int finish(const struct enclave *enclave)
{
    int error = 0;

    while (!error) {
        struct sbiret result = monitor_call(DORAMI_SBI_FINISH, enclave->id, 0, 0);

        if (result.error || result.value != DORAMI_AGAIN)
            return result.error ? -EIO : 0;
        error = pause_between_steps();
    }
    return error;
}

static void wipe(const struct enclave *enclave)
{
    struct sbiret result;

    do {
        cond_resched();
        result = monitor_call(DORAMI_SBI_DESTROY, enclave->id, 0, 0);
    } while (!result.error && result.value == DORAMI_AGAIN);
    /* Only another module that makes the monitor's calls on this enclave can cause an error. */
    WARN(result.error, "dorami: cannot destroy enclave %llu\n", enclave->id);
}

int enclave_fill(const struct enclave *enclave, u64 image_size, enclave_reader *read, void *source)
{
    int error = load(enclave, image_size, read, source) ?: finish(enclave);

    if (error)
        wipe(enclave);
    return error;
}

static int read_user(void *image, void *piece, u64 offset, u64 size)
{
    return copy_from_user(piece, u64_to_user_ptr(*(u64 *)image + offset), size) ? -EFAULT : 0;
}

/* Takes the enclave's memory from the pool and fills it, or gives it back. */
static int build(struct enclave *enclave, const struct dorami_ioctl_create *request)
{
    int function = enclave->contexts ? DORAMI_SBI_CREATE_THREADED : DORAMI_SBI_CREATE;
    u64 image = request->image;
    int error;

    enclave->base = pool_take(pool_size(enclave), PAGE_SIZE);
    if (!enclave->base)
        return -ENOSPC;
    error = enclave_announce(enclave, function, request->flags, enclave->contexts);
    if (!error)
        error = enclave_fill(enclave, request->image_size, read_user, &image);
    if (error)
        pool_give_back(enclave->base, pool_size(enclave));
    return error;
}

int enclave_create(struct enclave *enclave, const struct dorami_ioctl_create *request, u64 contexts)
{
    int error;

    if (!is_valid(request))
        return -EINVAL;
    enclave->contexts = contexts;
    enclave->memory_size = request->memory_size;
    error = enclave_take_shared(enclave, request->shared_size);
    if (error)
        return error;
    error = build(enclave, request);
    if (error)
        enclave_free_shared(enclave);
    return error;
}

void enclave_describe(const struct enclave *enclave, struct seq_file *output)
{
    seq_printf(output, "enclave-base:\t%pa\nenclave-size:\t%llu\n", &enclave->base,
               enclave->memory_size);
}

void enclave_destroy(struct enclave *enclave)
{
    wipe(enclave);
    pool_give_back(enclave->base, pool_size(enclave));
}

void enclave_free_shared(struct enclave *enclave)
{
    free_pages_exact(enclave->shared, enclave->shared_size);
}
