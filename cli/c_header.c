/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/c_header.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define BYTES_A_LINE 8

static const struct array {
    const char *name;
    const char *guard;
    const char *meaning;
} arrays[] = {
    [VALUE_DEVICE_KEY] = {"_sanctum_dev_public_key", "DEVICE_KEY", "The device's public key"},
    [VALUE_AUTHOR_KEY] = {"author_public_key", "AUTHOR_KEY", "The author's public key"},
    [VALUE_MONITOR] = {"sm_expected_hash", "MONITOR", "The monitor's measurement"},
    [VALUE_ENCLAVE] = {"enclave_expected_hash", "ENCLAVE", "The enclave's measurement"},
};

void c_header_print(enum value_kind kind, const uint8_t *value)
{
    const struct array *array = &arrays[kind];
    size_t size = reading_size(kind);
    uint64_t start;

    /* With the value in its name, the guard hides a repeat, but not a newer value below an old. */
    memcpy(&start, value, sizeof(start));
    printf("/* %s, as dorami printed it. */\n"
           "#ifndef DORAMI_PINNED_%s_%016" PRIX64 "\n"
           "#define DORAMI_PINNED_%s_%016" PRIX64 "\n"
           "#include <stddef.h>\n"
           "static const unsigned char %s[] = {",
           array->meaning, array->guard, start, array->guard, start, array->name);
    for (size_t i = 0; i < size; i++)
        printf("%s0x%02x,", i % BYTES_A_LINE ? " " : "\n    ", value[i]);
    printf("\n};\nstatic const size_t %s_len = %zu;\n#endif\n", array->name, size);
}
