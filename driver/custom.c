/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* Lets a privileged program call the SBI extensions of modules and vendors. */
#include <asm/sbi.h>
#include <dorami/sbi.h>
#include <linux/capability.h>
#include <linux/uaccess.h>

#include "custom.h"

#define CUSTOM_FIRST       0x08000000
#define CUSTOM_LAST        0x0AFFFFFF
#define KEYSTONE_EXTENSION 0x08424B45

long custom_call(struct dorami_ioctl_call __user *argument)
{
    struct dorami_ioctl_call call;
    const u64 *a = call.arguments;
    struct sbiret result;

    if (!capable(CAP_SYS_RAWIO))
        return -EPERM;
    if (copy_from_user(&call, argument, sizeof(call)))
        return -EFAULT;
    if (call.extension < CUSTOM_FIRST || call.extension > CUSTOM_LAST ||
        call.extension == KEYSTONE_EXTENSION || call.extension == DORAMI_SBI_EXTENSION ||
        call.function > INT_MAX)
        return -EINVAL;
    result = sbi_ecall((int)call.extension, (int)call.function, a[0], a[1], a[2], a[3], a[4], a[5]);
    call.error = result.error;
    call.value = result.value;
    return copy_to_user(argument, &call, sizeof(call)) ? -EFAULT : 0;
}
