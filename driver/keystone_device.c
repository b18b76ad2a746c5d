/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* Keystone's ioctls. An open file holds one enclave at a time, and no other file can name it. */
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "keystone_device.h"
#include "keystone_enclave.h"

/* The directions are part of the numbers, and say nothing of what is copied. */
#define TAKE_MEMORY _IOR(0xA4, 0, struct keystone_layout)
#define DESTROY     _IOW(0xA4, 1, struct keystone_layout)
#define RUN         _IOR(0xA4, 4, struct keystone_turn)
#define RESUME      _IOR(0xA4, 5, struct keystone_turn)
#define FINALIZE    _IOR(0xA4, 6, struct keystone_layout)
#define TAKE_SHARED _IOR(0xA4, 7, struct keystone_layout)

/* Keystone's library keeps a handle in an int. */
#define FIRST_HANDLE 0x1000
#define HANDLES      0x40000000U

union argument {
    u64 handle;
    struct keystone_layout layout;
    struct keystone_turn turn;
};

struct session {
    /* Held across each ioctl, but not while its argument is copied. Before the window's lock. */
    struct mutex lock;
    u64 handle;
    struct keystone_enclave keystone;
};

static bool is_wanted;
module_param_named(keystone, is_wanted, bool, 0444);
MODULE_PARM_DESC(keystone, "Offer /dev/keystone_enclave, in place of Keystone's own driver");

/* Handles differ between files, so that one used on the wrong file is refused. */
static int begin(struct session *session, struct keystone_layout *layout)
{
    static atomic_t made;
    int error = keystone_take_memory(&session->keystone, layout);

    if (error)
        return error;
    session->handle = FIRST_HANDLE + atomic_fetch_inc(&made) % HANDLES;
    layout->handle = session->handle;
    return 0;
}

static int serve(struct session *session, unsigned int command, union argument *argument)
{
    struct keystone_enclave *keystone = &session->keystone;

    if (command == TAKE_MEMORY)
        return begin(session, &argument->layout);
    if (keystone->stage == KEYSTONE_ABSENT || argument->handle != session->handle)
        return -EINVAL;
    switch (command) {
    case TAKE_SHARED:
        return keystone_take_shared(keystone, &argument->layout);
    case FINALIZE:
        return keystone_finalize(keystone, &argument->layout);
    case DESTROY:
        keystone_destroy(keystone);
        return 0;
    default:
        return keystone_take_turn(keystone, &argument->turn, command == RUN);
    }
}

static long device_ioctl(struct file *file, unsigned int command, unsigned long address)
{
    struct session *session = file->private_data;
    bool answers =
        command == RESUME || command == RUN || command == TAKE_MEMORY || command == TAKE_SHARED;
    union argument argument;
    int error;

    if (!answers && command != FINALIZE && command != DESTROY)
        return -ENOTTY;
    if (copy_from_user(&argument, (void __user *)address, _IOC_SIZE(command)))
        return -EFAULT;
    if (mutex_lock_killable(&session->lock))
        return -EINTR;
    error = serve(session, command, &argument);
    mutex_unlock(&session->lock);
    if (!error && answers && copy_to_user((void __user *)address, &argument, _IOC_SIZE(command)))
        return -EFAULT;
    return error;
}

static int device_mmap(struct file *file, struct vm_area_struct *area)
{
    struct session *session = file->private_data;

    return window_map(&session->keystone.window, area);
}

static int device_open(struct inode *inode, struct file *file)
{
    struct session *session = kzalloc(sizeof(*session), GFP_KERNEL_ACCOUNT);

    if (!session)
        return -ENOMEM;
    mutex_init(&session->lock);
    window_init(&session->keystone.window, file);
    file->private_data = session;
    return nonseekable_open(inode, file);
}

static int device_release(struct inode *inode, struct file *file)
{
    struct session *session = file->private_data;

    keystone_destroy(&session->keystone);
    file->f_mapping = inode->i_mapping;
    kfree(session);
    return 0;
}

static void device_show_fdinfo(struct seq_file *output, struct file *file)
{
    struct session *session = file->private_data;

    if (mutex_lock_killable(&session->lock))
        return;
    if (session->keystone.stage >= KEYSTONE_FRESH)
        enclave_describe(&session->keystone.enclave, output);
    mutex_unlock(&session->lock);
}

static const struct file_operations operations = {
    .owner = THIS_MODULE,
    .open = device_open,
    .unlocked_ioctl = device_ioctl,
    .mmap = device_mmap,
    .release = device_release,
    .show_fdinfo = device_show_fdinfo,
};

static struct miscdevice device = {
    .minor = MISC_DYNAMIC_MINOR,
    .name = "keystone_enclave",
    .fops = &operations,
};

int keystone_device_add(void)
{
    int error;

    if (!is_wanted)
        return 0;
    if (!keystone_monitor_is_able()) {
        pr_err("dorami: warning: this monitor is too old for keystone=1; pack the image again\n");
        return -EOPNOTSUPP;
    }
    error = misc_register(&device);
    if (error == -EEXIST)
        pr_err("dorami: /dev/keystone_enclave exists already; unload Keystone's own driver\n");
    return error;
}

void keystone_device_remove(void)
{
    if (is_wanted)
        misc_deregister(&device);
}
