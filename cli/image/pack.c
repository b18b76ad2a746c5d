/* SPDX-License-Identifier: BSD-2-Clause */
/* `dorami pack` */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/adapter/adapter.h"
#include "cli/image/board.h"
#include "cli/image/file.h"
#include "cli/image/pack_csrs.h"
#include "cli/image/pack_report.h"
#include "cli/image/pack_request.h"
#include "cli/image/preview.h"
#include "cli/image/settings.h"
#include "cli/key_file.h"

/* What qemu-riscv64_spl_defconfig leaves: in SPL's heap beside U-Boot, and at OpenSBI's address. */
#define SPL_HEAP_ROOM 413000
#define SPL_ROOM      (ENCLAVE_TABLE_OFFSET - 0x100000)

static void place_settings(const struct image_header *header, const struct pack_request *request)
{
    static const struct settings none;
    struct settings *settings = settings_find(header);

    if (settings) {
        *settings = request->settings;
        settings->magic = SETTINGS_MAGIC;
        settings->version = SETTINGS_VERSION;
        settings_add_file(settings, cli_data_path("devices.txt"));
    } else if (memcmp(&request->settings, &none, sizeof(none)) != 0 ||
               request->pool_size == IMAGE_NO_POOL ||
               (request->config.flags & (IMAGE_GUARD_DMA | IMAGE_HANDOVER))) {
        cli_refuse("%s is release 1's monitor, which lacks some of these options; leave it out",
                   request->monitor);
    }
}

static void place_monitor(uint8_t *image, const struct pack_request *request)
{
    const char *path = request->monitor ? request->monitor : cli_data_path("monitor.bin");
    struct blob monitor = cli_read_file(path, MONITOR_CODE_SIZE);
    struct image_header *header = (struct image_header *)image;

    memcpy(image, monitor.bytes, monitor.size);
    if (monitor.size <= PAGE_SIZE || header->magic != IMAGE_MAGIC ||
        header->version != IMAGE_VERSION || header->size != 0)
        cli_refuse("%s is not a monitor for format %d; the build makes one, as monitor.bin", path,
                   IMAGE_VERSION);
    header->size = LOADER_END;
    header->pool_size = request->pool_size;
    header->config = request->config;
    header->config.code_end = monitor.size;
    snprintf(header->packed_by, sizeof(header->packed_by), "%s", DORAMI_VERSION);
    if (request->device_key)
        key_file_read(header->device_seed, request->device_key, DEVICE_KEY_FILE);
    place_settings(header, request);
    free(monitor.bytes);
}

static void place_compartment(struct adaptation *result, uint8_t *image, unsigned compartment,
                              const struct pack_request *request)
{
    const char *path = request->paths[compartment];
    struct blob elf = cli_read_file(path, ADAPTER_FILE_MAX);
    struct blob shim = cli_read_file(
        cli_data_path(compartment == FIRMWARE_COMPARTMENT ? "shim.bin" : "module-shim.bin"),
        WINDOW_SIZE);
    const char *foreign = image_file_has_magic(elf) ? "a packed image" : cli_describe_foreign(elf);

    if (foreign)
        cli_refuse("%s is %s; give the ELF file itself", path, foreign);

    bool adapted = adapter_append(result, image, compartment, elf, shim, &request->csrs);

    for (unsigned i = 0; i < result->warning_count; i++)
        cli_warn("warning: %s %s", path, result->warnings[i]);
    if (!adapted)
        cli_refuse("%s %s", path, result->problem);
    if (compartment == FIRMWARE_COMPARTMENT && result->counts[REWRITE_MRET] == 0)
        cli_warn("warning: %s has no mret, so it can never start the next stage", path);
    free(elf.bytes);
    free(shim.bytes);
}

static void warn_of_size(uint32_t size)
{
    if (size > SPL_ROOM)
        cli_warn(
            "warning: the image has %u bytes, and above %u it cannot start from where U-Boot's "
            "SPL loads OpenSBI, 1 MiB into RAM; have it loaded at a multiple of 2 MiB",
            size, SPL_ROOM);
    else if (size > SPL_HEAP_ROOM)
        cli_warn("warning: the image has %u bytes, and the heap of U-Boot's stock SPL has room for "
                 "about %u; if SPL loads it, keep the FIT's data outside with 'mkimage -E'",
                 size, SPL_HEAP_ROOM);
}

static int run(int argc, char **argv)
{
    static struct pack_request request;
    static struct adaptation results[COMPARTMENTS_MAX];
    static struct preview preview;

    pack_request_parse(&request, argc, argv);

    unsigned count = request.config.compartment_count;
    uint8_t *image = cli_allocate(WINDOW_SIZE);
    struct image_header *header = (struct image_header *)image;

    cli_check_output(request.output);
    for (size_t i = 0; i < request.table_count; i++)
        cli_refuse_overwriting(request.output, request.tables[i]);
    cli_refuse_overwriting(request.output, request.monitor);
    cli_refuse_overwriting(request.output, request.tree);
    place_monitor(image, &request);
    for (unsigned i = 1; i <= count; i++) {
        cli_refuse_overwriting(request.output, request.paths[i % count]);
        place_compartment(&results[i % count], image, i % count, &request);
    }
    header->checksum = image_checksum(header);
    image_file_open(request.output, (struct blob){image, header->size});
    if ((request.has_grants || request.tree) && !preview_make(&preview, header, request.tree))
        cli_refuse("%s", preview.problem);
    if (request.tree)
        board_warn(&preview);
    if (request.config.flags & IMAGE_UNPROTECTED)
        cli_warn("warning: the image is unprotected: its firmware can read the monitor and every "
                 "enclave");
    pack_csrs_warn(&request.csrs, &results[FIRMWARE_COMPARTMENT]);
    warn_of_size(header->size);
    /* Whoever can read the image has the key. */
    if (request.device_key)
        umask(S_IRWXG | S_IRWXO);
    cli_write_file(request.output, image, header->size, false);
    pack_report(&request, header, results, preview.least_entries);
    explicit_bzero(image, PAGE_SIZE);
    free(image);
    return 0;
}

const struct command pack_command = {
    .name = "pack",
    .summary = "make a boot image from a vendor's firmware",
    .help =
        "Usage: dorami pack [--firmware ELF] -o IMAGE [OPTION]...\n"
        "\n"
        "Rewrites the instructions that the scanner would refuse, and joins the result with the\n"
        "loader and the monitor. IMAGE replaces fw_dynamic.bin. ELF is position-independent,\n"
        "follows the fw_dynamic protocol or is OpenSBI's fw_jump, and spans at most 1 MiB of\n"
        "memory (64 MiB as a file).\n"
        "\n"
        "  --firmware ELF        the firmware (default: Debian's OpenSBI, which comes with "
        "DORAMI)\n"
        "  -o, --output IMAGE    where to write the image\n"
        "  --module ELF          add a compartment of its own (up to 15)\n"
        "  --serves ID           an SBI extension of the last --module (up to 4)\n"
        "  --grant BASE:SIZE     a device for the last --module or --firmware. The firmware's\n"
        "                        grants replace its defaults. A device that does DMA or sets a\n"
        "                        reset vector breaks isolation\n"
        "  --dtb FILE            check grants against this machine, not QEMU's virt\n"
        "  --shadow-csr N[-M]    give the firmware a variable of its own in place of a CSR\n"
        "  --allow-csr N[-M]     give it the real register, in a vendor's range. This is "
        "measured,\n"
        "                        and a register that bypasses PMP breaks isolation\n"
        "  --device-key FILE     embed a key from 'dorami keygen'. It stands in for a hardware\n"
        "                        root of trust: keep the image secret\n"
        "  --handover            take the key from the stage before, and halt without one\n"
        "  --guard-dma           keep devices from the monitor and enclaves, with the IOMMU,\n"
        "                        and close to the host those that it does not cover\n"
        "  --trust-device NAME   leave such a device open: a compatible string or a node's name\n"
        "  --devices FILE        describe more consoles, timers and other devices\n"
        "  --security-version N  change all sealing keys (default 0)\n"
        "  --pool SIZE           memory for enclaves (default: 5/16 of the RAM); 0 for none\n"
        "  --forward-all         leave timers, IPIs, fences and base calls to the firmware\n"
        "  --unprotected         run without Smepmp, and so without confinement\n"
        "  --monitor FILE        use another build's monitor.bin\n"
        "  --json                print the result as JSON\n"
        "\n"
        "Examples:\n"
        "  dorami pack --device-key device.key -o keyed.bin\n"
        "  dorami pack --firmware fw_dynamic.elf --shadow-csr 0x7c9-0x7cb -o k230.bin\n"
        "  dorami pack --firmware fw_dynamic.elf --device-key device.key -o dorami.bin \\\n"
        "      --module rtc.elf --serves 0x09525443 --grant 0x101000:4K\n",
    .run = run,
};
