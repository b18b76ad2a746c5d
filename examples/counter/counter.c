/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Counts its runs in a sealed file. The host can neither read nor change the count, but it can
 * put back an older file or delete it: sealing does not prevent rollback.
 */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>

#include <dorami/enclave.h>

#define SEALED_FILE "state/counter"
#define NEXT_FILE   SEALED_FILE ".next"
#define SEALED_SIZE (sizeof(uint64_t) + DORAMI_SEAL_OVERHEAD)

static uint64_t load(void)
{
    uint8_t sealed[SEALED_SIZE];
    uint64_t count = 0;
    FILE *file = fopen(SEALED_FILE, "rb");

    if (!file && errno == ENOENT)
        return 0;
    if (!file)
        err(1, "cannot open %s (is --dir state given?)", SEALED_FILE);

    size_t size = fread(sealed, 1, sizeof(sealed), file);

    fclose(file);
    if (dorami_unseal(&count, sizeof(count), sealed, size) != sizeof(count))
        err(1, "cannot unseal %s", SEALED_FILE);
    return count;
}

static void save(uint64_t count)
{
    uint8_t sealed[SEALED_SIZE];

    if (dorami_seal(sealed, sizeof(sealed), &count, sizeof(count)) < 0)
        err(1, "cannot seal");

    FILE *file = fopen(NEXT_FILE, "wb");

    if (!file || fwrite(sealed, sizeof(sealed), 1, file) != 1 || fclose(file) != 0 ||
        rename(NEXT_FILE, SEALED_FILE) != 0)
        err(1, "cannot write %s", SEALED_FILE);
}

int main(void)
{
    uint64_t count = load() + 1;

    save(count);
    printf("count: %" PRIu64 "\n", count);
    return 0;
}
