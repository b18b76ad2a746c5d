/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/serve.h"

#include <unistd.h>

#define GROUP_SIZE 16

long serve(struct dorami_enclave *enclave)
{
    static long (*const groups[])(struct dorami_enclave *, const uint64_t *) = {
        [HOST_GREET / GROUP_SIZE] = serve_process, [HOST_READ / GROUP_SIZE] = serve_file,
        [HOST_STAT / GROUP_SIZE] = serve_status,   [HOST_OPEN / GROUP_SIZE] = serve_name,
        [HOST_SOCKET / GROUP_SIZE] = serve_socket, [HOST_PIPE / GROUP_SIZE] = serve_wait,
    };
    uint64_t group = enclave->message->operation / GROUP_SIZE;

    if (group >= sizeof(groups) / sizeof(groups[0]))
        return -ENOSYS;

    long result = groups[group](enclave, enclave->message->arguments);

    /* Some drivers leak errors that are the kernel's own. The runtime would take those for a lie.
     */
    return result < -EHWPOISON ? -EIO : result;
}

long slot_fill(struct dorami_enclave *enclave, uint64_t slot, long file)
{
    if (file < 0)
        return file;
    if (slot >= SLOTS || enclave->slots[slot].file >= 0) {
        close((int)file);
        return -EBADF;
    }
    enclave->slots[slot] = (struct slot){.file = (int)file};
    return 0;
}

long slot_fill_pair(struct dorami_enclave *enclave, const uint64_t *a, long result,
                    const int files[2])
{
    if (result < 0)
        return result;

    long first = slot_fill(enclave, a[0], files[0]);
    long second = slot_fill(enclave, a[1], files[1]);

    return first < 0 ? first : second;
}
