/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/smp.h>
#include <linux/uaccess.h>

#include "context.h"
#include "monitor.h"

struct contexts *contexts_new(u64 count)
{
    struct contexts *contexts = kvzalloc(struct_size(contexts, list, count), GFP_KERNEL_ACCOUNT);

    if (!contexts)
        return NULL;
    contexts->count = count;
    for (u64 i = 0; i < count; i++) {
        mutex_init(&contexts->list[i].lock);
        contexts->list[i].hart = -1;
    }
    return contexts;
}

/* With interrupts off, one that comes after the wish was read stays pending, and ends the turn. */
static struct sbiret take_turn(struct context *context, const struct enclave *enclave, u64 index,
                               bool *was_interrupted)
{
    struct sbiret result;
    bool interrupts;

    if (!enclave->contexts)
        return monitor_call(DORAMI_SBI_RUN, enclave->id, 0, 0);
    local_irq_disable();
    WRITE_ONCE(context->hart, smp_processor_id());
    interrupts = atomic_xchg(&context->wants_interrupt, false);
    *was_interrupted |= interrupts;
    result = monitor_call(DORAMI_SBI_RUN_THREAD, enclave->id, index, interrupts);
    WRITE_ONCE(context->hart, -1);
    local_irq_enable();
    return result;
}

static long run(struct contexts *contexts, const struct enclave *enclave, u64 index,
                u64 __user *outcome)
{
    struct context *context = &contexts->list[index];
    /* The owner may want this thread back, and then gets it with the next call. */
    bool was_interrupted = false;

    while (!atomic_read(&contexts->ended)) {
        struct sbiret result = take_turn(context, enclave, index, &was_interrupted);
        long error = 0;

        if (result.error)
            break;
        if (result.value == DORAMI_EVENT_CALL && !was_interrupted)
            error = sockets_serve(&context->sockets);
        /* The monitor's value has the layout of struct dorami_ioctl_run. */
        if (result.value != DORAMI_EVENT_INTERRUPT && error != SOCKETS_SERVED)
            return put_user(result.value | error << 32, outcome);
        if (signal_pending(current) ||
            (result.value == DORAMI_EVENT_INTERRUPT && sockets_owner_has_errand(&context->sockets)))
            return -EINTR;
        if (result.value == DORAMI_EVENT_INTERRUPT || need_resched())
            cond_resched();
    }
    return -ESRCH;
}

long contexts_run(struct contexts *contexts, const struct enclave *enclave, u64 index,
                  u64 __user *outcome)
{
    long result;

    if (index >= contexts->count)
        return -EINVAL;
    if (!mutex_trylock(&contexts->list[index].lock))
        return -EBUSY;
    result = run(contexts, enclave, index, outcome);
    mutex_unlock(&contexts->list[index].lock);
    return result;
}

long contexts_lend(struct contexts *contexts, const struct enclave *enclave,
                   const struct dorami_ioctl_lend __user *argument)
{
    struct dorami_ioctl_lend request;
    struct context *context;
    long result;

    if (copy_from_user(&request, argument, sizeof(request)))
        return -EFAULT;
    if (request.context >= contexts->count)
        return -EINVAL;
    context = &contexts->list[request.context];
    if (!mutex_trylock(&context->lock))
        return -EBUSY;
    result = sockets_lend(&context->sockets, enclave, &request);
    mutex_unlock(&context->lock);
    return result;
}

static void do_nothing(void *unused)
{
}

long contexts_interrupt(struct contexts *contexts, u64 index)
{
    int hart;

    if (index >= contexts->count)
        return -EINVAL;
    atomic_xchg(&contexts->list[index].wants_interrupt, true);
    hart = READ_ONCE(contexts->list[index].hart);
    if (hart >= 0)
        smp_call_function_single(hart, do_nothing, NULL, false);
    return 0;
}

/* A thread that is running a context sees the flag at its next interrupt, and lets go. */
bool contexts_end(struct contexts *contexts)
{
    if (atomic_xchg(&contexts->ended, true))
        return false;
    for (u64 i = 0; i < contexts->count; i++) {
        contexts_interrupt(contexts, i);
        mutex_lock(&contexts->list[i].lock);
        mutex_unlock(&contexts->list[i].lock);
    }
    return true;
}
