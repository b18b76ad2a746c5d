/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* /dev/dorami: ties each enclave to an open file, and to the process that created it. */
#include <linux/fdtable.h>
#include <linux/miscdevice.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "context.h"
#include "custom.h"
#include "enclave.h"
#include "keystone_device.h"
#include "monitor.h"
#include "pool.h"

struct session {
    /* Held across create. mmap must not take it: create may fault under it. */
    struct mutex lock;
    /* Set once, after the enclave is complete and the next three fields are written. */
    struct mm_struct *owner;
    fl_owner_t owner_files;
    struct enclave enclave;
    struct contexts *contexts;
};

static struct mm_struct *owner_of(const struct session *session)
{
    return smp_load_acquire(&session->owner);
}

/* A descriptor can be inherited or passed on; the right to use it cannot. */
static int check_owner(const struct session *session)
{
    struct mm_struct *owner = owner_of(session);

    if (!owner)
        return -ENXIO;
    return owner == current->mm ? 0 : -EPERM;
}

static long serve_info(struct dorami_ioctl_info __user *argument)
{
    struct dorami_ioctl_info info = {.version = DORAMI_IOCTL_VERSION};

    pool_describe(&info);
    return copy_to_user(argument, &info, sizeof(info)) ? -EFAULT : 0;
}

static long create(struct session *session, struct dorami_ioctl_create __user *argument,
                   u64 contexts)
{
    struct dorami_ioctl_create request;
    int error;

    if (copy_from_user(&request, argument, sizeof(request)))
        return -EFAULT;
    error = enclave_create(&session->enclave, &request, contexts);
    if (error)
        return error;
    session->contexts = contexts_new(max(contexts, 1ULL));
    error = session->contexts ? put_user(session->enclave.base, &argument->base) : -ENOMEM;
    if (error) {
        kvfree(session->contexts);
        enclave_destroy(&session->enclave);
        enclave_free_shared(&session->enclave);
        return error;
    }
    session->owner_files = current->files;
    mmgrab(current->mm);
    smp_store_release(&session->owner, current->mm);
    return 0;
}

static long serve_create(struct session *session,
                         struct dorami_ioctl_create_threaded __user *argument, bool threaded)
{
    u64 contexts = 0;
    long result;

    if (threaded && get_user(contexts, &argument->contexts))
        return -EFAULT;
    if (threaded && (contexts == 0 || contexts > DORAMI_CONTEXTS_MAX))
        return -EINVAL;
    if (!mutex_trylock(&session->lock))
        return -EBUSY;
    result = session->owner ? contexts_are_busy(session->contexts) ? -EBUSY : -EEXIST
                            : create(session, &argument->plain, contexts);
    mutex_unlock(&session->lock);
    return result;
}

static long serve_run(struct session *session, struct dorami_ioctl_run_thread __user *argument,
                      bool threaded)
{
    long result = check_owner(session);
    u64 index = 0;

    if (!result && threaded)
        result = get_user(index, &argument->context);
    return result
               ?: contexts_run(session->contexts, &session->enclave, index,
                               (u64 __user *)&argument->outcome);
}

static long device_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
    struct session *session = file->private_data;
    void __user *pointer = (void __user *)argument;

    if (likely(command == DORAMI_IOCTL_RUN_THREAD || command == DORAMI_IOCTL_RUN))
        return serve_run(session, pointer, command == DORAMI_IOCTL_RUN_THREAD);
    switch (command) {
    case DORAMI_IOCTL_INTERRUPT:
        return check_owner(session) ?: contexts_interrupt(session->contexts, argument);
    case DORAMI_IOCTL_LEND:
        return check_owner(session) ?: contexts_lend(session->contexts, &session->enclave, pointer);
    case DORAMI_IOCTL_CREATE:
    case DORAMI_IOCTL_CREATE_THREADED:
        return serve_create(session, pointer, command == DORAMI_IOCTL_CREATE_THREADED);
    case DORAMI_IOCTL_CALL:
        return custom_call(pointer);
    case DORAMI_IOCTL_INFO:
        return serve_info(pointer);
    default:
        return -ENOTTY;
    }
}

static int device_mmap(struct file *file, struct vm_area_struct *area)
{
    const struct session *session = file->private_data;
    unsigned long size = area->vm_end - area->vm_start;
    int error = check_owner(session);

    if (error)
        return error;
    if (area->vm_pgoff != 0 || size > session->enclave.shared_size || !(area->vm_flags & VM_SHARED))
        return -EINVAL;
    /* No child inherits it. A mapping of bare frames is closed to ptrace and MADV_DOFORK too. */
    vm_flags_set(area, VM_DONTCOPY);
    return remap_pfn_range(area, area->vm_start, virt_to_pfn(session->enclave.shared), size,
                           area->vm_page_prot);
}

static int device_open(struct inode *inode, struct file *file)
{
    struct session *session = kzalloc(sizeof(*session), GFP_KERNEL_ACCOUNT);

    if (!session)
        return -ENOMEM;
    mutex_init(&session->lock);
    file->private_data = session;
    return nonseekable_open(inode, file);
}

static void end_enclave(struct session *session)
{
    if (contexts_end(session->contexts))
        enclave_destroy(&session->enclave);
}

static int is_same_file(const void *wanted, struct file *file, unsigned int descriptor)
{
    return file == wanted;
}

/* The enclave ends with its owner's last descriptor, even if another process still has one. */
static int device_flush(struct file *file, fl_owner_t files)
{
    struct session *session = file->private_data;

    if (owner_of(session) && files == session->owner_files &&
        !iterate_fd(current->files, 0, is_same_file, file))
        end_enclave(session);
    return 0;
}

static int device_release(struct inode *inode, struct file *file)
{
    struct session *session = file->private_data;

    if (session->owner) {
        end_enclave(session);
        enclave_free_shared(&session->enclave);
        kvfree(session->contexts);
        mmdrop(session->owner);
    }
    kfree(session);
    return 0;
}

static void device_show_fdinfo(struct seq_file *output, struct file *file)
{
    const struct session *session = file->private_data;

    if (owner_of(session) && !atomic_read(&session->contexts->ended))
        enclave_describe(&session->enclave, output);
}

static const struct file_operations operations = {
    .owner = THIS_MODULE,
    .open = device_open,
    .unlocked_ioctl = device_ioctl,
    .mmap = device_mmap,
    .flush = device_flush,
    .release = device_release,
    .show_fdinfo = device_show_fdinfo,
};

static struct miscdevice device = {
    .minor = MISC_DYNAMIC_MINOR,
    .name = "dorami",
    .fops = &operations,
};

static int __init add_devices(void)
{
    int error = misc_register(&device);

    if (error)
        return error;
    error = keystone_device_add();
    if (error)
        misc_deregister(&device);
    return error;
}

static int __init device_init(void)
{
    int error = pool_open();

    if (error)
        return error;
    error = add_devices();
    if (error)
        pool_close();
    return error;
}

static void __exit device_exit(void)
{
    keystone_device_remove();
    misc_deregister(&device);
    pool_close();
}

module_init(device_init);
module_exit(device_exit);
MODULE_DESCRIPTION("Enclaves on the DORAMI security monitor");
MODULE_LICENSE("Dual BSD/GPL");
