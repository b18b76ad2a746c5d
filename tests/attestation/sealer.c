/* SPDX-License-Identifier: BSD-2-Clause */
/* Seals its input, or unseals it if it is sealed. Arguments could not choose: they are measured. */
#include <stdio.h>
#include <string.h>

#include <dorami/enclave.h>

int main(void)
{
    char input[256];
    char output[sizeof(input) + DORAMI_SEAL_OVERHEAD];
    size_t size = fread(input, 1, sizeof(input), stdin);
    long result = size >= 8 && memcmp(input, "DORAMI-S", 8) == 0
                      ? dorami_unseal(output, sizeof(output), input, size)
                      : dorami_seal(output, sizeof(output), input, size);

    if (result < 0)
        return puts("refused") < 0;
    return fwrite(output, 1, (size_t)result, stdout) != (size_t)result;
}
