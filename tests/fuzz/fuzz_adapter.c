/* SPDX-License-Identifier: BSD-2-Clause */
/* Any file, as firmware or as a module, is refused with a reason or passes the loader's checks. */
#include <stdlib.h>
#include <string.h>

#include "cli/adapter/adapter.h"
#include "lib/scan.h"
#include "tests/fuzz/fuzz.h"

#define MODULE_COMPARTMENT 1

#define EMBED(name, path)                                                                          \
    extern uint8_t name[], name##_end[];                                                           \
    __asm__(".pushsection .data\n" #name ": .incbin \"" path "\"\n" #name "_end:\n.popsection")
#define BLOB_OF(name) ((struct blob){name, (uintptr_t)name##_end - (uintptr_t)name})

EMBED(firmware_shim, "build/shim.bin");
EMBED(module_shim, "build/module-shim.bin");

static bool append(uint8_t *image, unsigned compartment, struct blob elf, struct blob shim)
{
    static const struct csr_options csrs = {.shadowed.has = {[0x7A0] = true, [0x7C9] = true}};
    struct adaptation result;
    struct finding finding;

    if (!adapter_append(&result, image, compartment, elf, shim, &csrs)) {
        if (result.problem[0] == '\0')
            abort();
        return false;
    }
    if (image_scan_next(&finding, image, compartment, 0))
        abort();
    return true;
}

static void pack(struct blob elf, bool also_as_module)
{
    static union {
        struct image_header header;
        uint8_t bytes[WINDOW_SIZE];
    } image;

    image.header = (struct image_header){
        .magic = IMAGE_MAGIC,
        .version = IMAGE_VERSION,
        .size = MONITOR_CODE_SIZE,
        .config = {.code_end = MONITOR_CODE_SIZE, .compartment_count = also_as_module ? 2 : 1},
    };
    if (also_as_module && !append(image.bytes, MODULE_COMPARTMENT, elf, BLOB_OF(module_shim)))
        return;
    if (append(image.bytes, FIRMWARE_COMPARTMENT, elf, BLOB_OF(firmware_shim)) &&
        image_check(image.bytes, image.header.size))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct blob elf = {(uint8_t *)data, size};

    pack(elf, false);
    pack(elf, true);
    return 0;
}
