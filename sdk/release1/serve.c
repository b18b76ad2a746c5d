/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/release1/serve.h"

#include <unistd.h>

#define GROUP_SIZE 16

long old_serve(struct old_host *enclave)
{
    static long (*const groups[])(struct old_host *, const uint64_t *) = {
        [HOST_GREET / GROUP_SIZE] = old_serve_process, [HOST_READ / GROUP_SIZE] = old_serve_file,
        [HOST_STAT / GROUP_SIZE] = old_serve_status,   [HOST_OPEN / GROUP_SIZE] = old_serve_name,
        [HOST_SOCKET / GROUP_SIZE] = old_serve_socket, [HOST_PIPE / GROUP_SIZE] = old_serve_wait,
    };
    uint64_t group = enclave->message->operation / GROUP_SIZE;

    if (group >= sizeof(groups) / sizeof(groups[0]))
        return -ENOSYS;

    long result = groups[group](enclave, enclave->message->arguments);

    /* Some drivers leak errors that are the kernel's own. The runtime would take those for a lie.
     */
    return result < -EHWPOISON ? -EIO : result;
}

long old_slot_fill(struct old_host *enclave, uint64_t slot, long file)
{
    if (file < 0)
        return file;
    if (slot >= SLOTS || enclave->slots[slot].file >= 0) {
        close((int)file);
        return -EBADF;
    }
    enclave->slots[slot] = (struct old_slot){.file = (int)file};
    return 0;
}

long old_slot_fill_pair(struct old_host *enclave, const uint64_t *a, long result,
                        const int files[2])
{
    if (result < 0)
        return result;

    long first = old_slot_fill(enclave, a[0], files[0]);
    long second = old_slot_fill(enclave, a[1], files[1]);

    return first < 0 ? first : second;
}
