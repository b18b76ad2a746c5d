/* SPDX-License-Identifier: BSD-2-Clause */
/* `dorami inspect` */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/c_header.h"
#include "cli/image/board.h"
#include "cli/image/file.h"
#include "cli/image/outline.h"
#include "cli/image/preview.h"
#include "cli/image/settings.h"
#include "cli/key_file.h"
#include "lib/crossing.h"

#define PMP_MODE (PMP_TOR | PMP_NAPOT)

static void show_allowed_csrs(const struct settings *settings)
{
    outline_open("allowed_csrs", OUTLINE_LIST);
    for (size_t i = 0; settings && i < CSR_RANGES_MAX; i++)
        if (settings->allowed_csrs[i].last != 0)
            outline_text(NULL, "0x%x-0x%x", settings->allowed_csrs[i].first,
                         settings->allowed_csrs[i].last);
    outline_close();
}

static const char *describe_pool(uint64_t size)
{
    if (size == IMAGE_NO_POOL)
        return "none";
    return size ? cli_format_size(size) : "5/16 of RAM";
}

static bool has_development_key(const struct image_header *header)
{
    static const uint8_t development_seed[sizeof(header->device_seed)];

    return !(header->config.flags & IMAGE_HANDOVER) &&
           memcmp(header->device_seed, development_seed, sizeof(development_seed)) == 0;
}

static void print_c_header(const struct image_header *header)
{
    uint8_t measurement[SHA3_SIZE];
    uint8_t public_key[32];

    image_measure(measurement, header);
    key_file_public(public_key, header->device_seed);
    if (header->config.flags & IMAGE_HANDOVER)
        cli_warn("warning: the image holds no key; 'dorami keygen --show KEY --c-header' prints "
                 "the one that is handed over");
    else
        c_header_print(VALUE_DEVICE_KEY, public_key);
    c_header_print(VALUE_MONITOR, measurement);
    if (has_development_key(header))
        cli_warn("warning: this is the public development key, so its reports prove nothing");
}

static void show_identity(const struct image_header *header)
{
    bool handover = header->config.flags & IMAGE_HANDOVER;
    uint8_t measurement[SHA3_SIZE];
    uint8_t public_key[32];
    char release[sizeof(header->packed_by) + 1] = {0};

    memcpy(release, header->packed_by, sizeof(header->packed_by));
    image_measure(measurement, header);
    key_file_public(public_key, header->device_seed);
    outline_number("format_version", header->version);
    outline_text("packed_by_version", "%.*s", (int)strspn(release, "0123456789."), release);
    outline_flag("has_checksum", header->checksum != 0);
    outline_number("security_version", header->config.security_version);
    outline_flag("protected", !(header->config.flags & IMAGE_UNPROTECTED));
    outline_flag("forward_all", header->config.flags & IMAGE_FORWARD_ALL);
    outline_flag("guard_dma", header->config.flags & IMAGE_GUARD_DMA);
    outline_flag("handover", handover);
    show_allowed_csrs(settings_find(header));
    outline_text("pool", "%s", describe_pool(header->pool_size));
    outline_hex("monitor_measurement", measurement, sizeof(measurement));
    if (!handover)
        outline_hex("device_public_key", public_key, sizeof(public_key));
    outline_flag("development_key", has_development_key(header));
}

static void show_area(uint64_t window, uint32_t start, uint32_t end, const char *owner,
                      const char *use)
{
    outline_open(NULL, OUTLINE_ROW);
    outline_bounds(window + start, window + end);
    outline_text("owner", "%-9s", owner);
    outline_text("use", "%s", use);
    outline_close();
}

static const char *compartment_name(unsigned index)
{
    return index == FIRMWARE_COMPARTMENT ? "firmware" : cli_format("module %u", index);
}

static void show_memory_map(const struct image_header *header, uint64_t window)
{
    unsigned count = header->config.compartment_count;

    outline_open("memory_map", OUTLINE_LIST);
    show_area(window, 0, MONITOR_CODE_SIZE, "monitor", "header, code, loader");
    for (unsigned i = 1; i <= count; i++) {
        const struct image_place *place = &header->places[i % count];
        const char *name = compartment_name(i % count);

        show_area(window, place->start, place->port, name, "shim, SPEntry");
        show_area(window, place->port, place->port + CROSSING_LANDING, "monitor",
                  "sally port, gate");
        show_area(window, place->port + CROSSING_LANDING, place->data, name, "stubs, code");
        show_area(window, place->data, place->end, name, "data");
    }
    show_area(window, MONITOR_DATA_OFFSET, HOST_SCRATCH_OFFSET, "monitor", "data");
    show_area(window, HOST_SCRATCH_OFFSET, WINDOW_SIZE, "host", "a boot loader's first stack");
    outline_close();
}

static void show_entry(const struct view *view, unsigned entry)
{
    unsigned config = view->config.entries[entry];
    uint64_t address = view->addresses[entry];
    bool napot = (config & PMP_MODE) == PMP_NAPOT;
    uint64_t below = entry > 0 ? view->addresses[entry - 1] : 0;

    outline_open(NULL, OUTLINE_ROW);
    outline_number("entry", entry);
    outline_text("mode", "%-5s", napot ? "NAPOT" : "TOR");
    outline_text("bits", "%c%c%c%c", config & PMP_LOCK ? 'L' : '-', config & PMP_R ? 'R' : '-',
                 config & PMP_W ? 'W' : '-', config & PMP_X ? 'X' : '-');
    outline_bounds((napot ? address & (address + 1) : below) << 2,
                   (napot ? (address | (address + 1)) + 1 : address) << 2);
    outline_close();
}

static void show_view(const char *name, const struct view *view)
{
    outline_open(name, OUTLINE_LIST);
    for (unsigned entry = 0; entry < VIEW_ENTRIES; entry++)
        if (view->config.entries[entry] & PMP_MODE)
            show_entry(view, entry);
    outline_close();
}

static void show_compartment(const struct image_header *header, const struct preview *preview,
                             unsigned index)
{
    const struct image_place *place = &header->places[index];
    const struct image_rights *rights = &header->config.rights[index];
    const struct range *grants = machine_grants(&preview->machine, &header->config, index);
    uint8_t hash[SHA3_SIZE];

    sha3_digest(hash, (const uint8_t *)header + place->start,
                (place->end < header->size ? place->end : header->size) - place->start);
    outline_open(NULL, OUTLINE_RECORD);
    outline_text("name", "%s", compartment_name(index));
    outline_hex("measurement", hash, sizeof(hash));
    outline_open("serves", OUTLINE_LIST);
    for (size_t i = 0; i < IMAGE_EXTENSIONS_MAX; i++)
        if (rights->extensions[i] != 0)
            outline_text(NULL, "0x%08x", rights->extensions[i]);
    if (index == FIRMWARE_COMPARTMENT)
        outline_text(NULL, "all other extensions");
    outline_close();
    outline_flag("grants_from_device_tree", grants != rights->grants);
    outline_ranges("grants", grants, IMAGE_GRANTS_MAX);
    show_view("view", &preview->compartments[index]);
    outline_close();
}

/* The host places the pool and its enclaves, so these two views show examples. */
static void show_host_and_enclave(const struct preview *preview)
{
    uint64_t mebibyte = 1 << 20;
    struct range pool = preview->example_pool;
    struct view enclave = preview->host.view;

    enclave.config = preview->host.in_enclave;
    view_enclave_addresses(&enclave.addresses[ENTRY_MEMORY_BASE],
                           (struct range){pool.base, 64 * mebibyte},
                           (struct range){pool.base - mebibyte, mebibyte});
    show_view("host_view_with_example_pool", &preview->host.view);
    show_view("example_enclave_view", &enclave);
}

static void show_layout(const struct image_header *header, const struct preview *preview)
{
    struct view monitor;

    view_for_monitor(&monitor, &preview->basis);
    show_memory_map(header, preview->basis.window);
    outline_open("compartments", OUTLINE_LIST);
    for (unsigned i = 0; i < header->config.compartment_count; i++)
        show_compartment(header, preview, i);
    outline_close();
    show_view("monitor_view", &monitor);
    show_host_and_enclave(preview);
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {
        {"json", no_argument, NULL, 'j'},
        {"dtb", required_argument, NULL, 't'},
        {"c-header", no_argument, NULL, 'c'},
        {0},
    };
    static struct preview preview;
    const char *tree = NULL;
    bool json = false;
    bool c_header = false;

    for (int option; (option = cli_next_option(argc, argv, "", options)) != -1;) {
        json |= option == 'j';
        c_header |= option == 'c';
        tree = option == 't' ? optarg : tree;
    }
    if (optind != argc - 1)
        cli_refuse("name one image; see 'dorami inspect --help'");
    if (c_header && (json || tree))
        cli_refuse("%s does not apply to --c-header; leave it out", json ? "--json" : "--dtb");

    struct blob file = cli_read_file(argv[optind], WINDOW_SIZE);
    const struct image_header *header = image_file_open(argv[optind], file);

    if (c_header) {
        print_c_header(header);
        return 0;
    }

    bool is_bootable = preview_make(&preview, header, tree);

    outline_begin(json);
    show_identity(header);
    outline_text("machine", "%s", tree ? tree : "QEMU virt");
    board_show(&preview);
    if (is_bootable)
        show_layout(header, &preview);
    outline_close();
    fflush(stdout);
    if (!settings_find(header))
        cli_warn("warning: this image is release 1's; its loader knows fewer devices than are "
                 "shown, and numbers the host's PMP entries differently");
    if (tree)
        board_warn(&preview);
    if (!is_bootable)
        cli_refuse("the loader would halt: %s", preview.problem);
    free(file.bytes);
    return 0;
}

const struct command inspect_command = {
    .name = "inspect",
    .summary = "show an image's versions, measurements, memory map, grants and PMP views",
    .help = "Usage: dorami inspect [--json] [--dtb FILE] IMAGE\n"
            "       dorami inspect --c-header IMAGE\n"
            "\n"
            "Shows what IMAGE holds, and the PMP entries that the loader will compute for it.\n"
            "An entry with L serves machine mode alone, one without it the lower modes alone.\n"
            "A compartment's measurement is the SHA3-512 of its bytes; no report includes it.\n"
            "With --dtb it also warns of what the board lacks, and exits with 2 if the loader\n"
            "would halt on it.\n"
            "\n"
            "  --dtb FILE  the machine's device tree (default: that of QEMU's virt)\n"
            "  --json      print JSON\n"
            "  --c-header  print only what a verifier pins, the device's public key and the\n"
            "              monitor's measurement, as C with the names that Keystone uses\n"
            "\n"
            "Examples:\n"
            "  dorami inspect build/dorami.bin\n"
            "  dorami inspect --json --dtb board.dtb dorami.bin\n",
    .run = run,
};
