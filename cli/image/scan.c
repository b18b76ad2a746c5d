/* SPDX-License-Identifier: BSD-2-Clause */
/* `dorami scan` */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/adapter/adapter.h"
#include "cli/adapter/elf.h"
#include "cli/image/disassemble.h"
#include "cli/image/file.h"
#include "cli/image/outline.h"
#include "lib/scan.h"

struct scan {
    bool json;
    enum scan_subject subject;
    uint64_t bytes;
    uint64_t findings;
};

static void report(struct scan *scan, uint64_t address, const struct finding *finding)
{
    char text[DISASSEMBLY_SIZE];

    scan->findings++;
    disassemble(text, finding->instruction);
    if (!scan->json) {
        printf("0x%08" PRIx64 "  %08x  %-28s %s\n", address, finding->instruction, text,
               finding->reason);
        return;
    }
    outline_open(NULL, OUTLINE_ROW);
    outline_text("address", "0x%" PRIx64, address);
    outline_text("encoding", "0x%08x", finding->instruction);
    outline_text("instruction", "%s", text);
    outline_text("reason", "%s", finding->reason);
    outline_close();
}

static void scan_code(struct scan *scan, uint64_t address, const uint8_t *code, size_t size)
{
    struct finding finding;

    scan->bytes += size;
    for (size_t from = address % 2; scan_next(&finding, code, from, size, scan->subject);
         from = finding.offset + 2)
        report(scan, address + finding.offset, &finding);
}

static void scan_image(struct scan *scan, const struct image_header *header)
{
    struct finding finding;

    for (unsigned i = 0; i < header->config.compartment_count; i++) {
        scan->bytes += header->places[i].data - header->places[i].start - PAGE_SIZE;
        for (size_t from = 0; image_scan_next(&finding, header, i, from); from = finding.offset + 2)
            report(scan, finding.offset, &finding);
    }
}

static void scan_elf(struct scan *scan, const struct elf *elf)
{
    struct elf_part part;

    for (unsigned i = 0; i < elf->part_count; i++)
        if (elf_part(&part, elf, i) && part.executable)
            scan_code(scan, part.address, part.bytes, part.stored_size);
}

static void open_elf(struct elf *elf, const char *path, struct blob file)
{
    const char *problem = elf_open(elf, file);
    struct elf_part part;
    uint64_t code = 0;

    if (problem)
        cli_refuse("%s is %s", path, problem);
    for (unsigned i = 0; i < elf->part_count; i++)
        if (elf_part(&part, elf, i) && part.executable)
            code += part.stored_size;
    if (code == 0)
        cli_refuse("%s holds no code; if it has only debug information, give the program", path);
    if (code > file.size)
        cli_refuse("%s is damaged: its code overlaps itself", path);
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {
        {"json", no_argument, NULL, 'j'}, {"module", no_argument, NULL, 'm'}, {0}};
    struct scan scan = {.subject = SCAN_FIRMWARE};
    struct elf elf = {0};

    for (int option; (option = cli_next_option(argc, argv, "", options)) != -1;) {
        scan.json |= option == 'j';
        scan.subject = option == 'm' ? SCAN_MODULE : scan.subject;
    }
    if (optind != argc - 1)
        cli_refuse("name one file; see 'dorami scan --help'");

    const char *path = argv[optind];
    struct blob file = cli_read_file(path, ADAPTER_FILE_MAX);
    const struct image_header *header =
        image_file_has_magic(file) ? image_file_open(path, file) : NULL;

    image_file_refuse_damaged_start(path, file);
    if (header && scan.subject == SCAN_MODULE)
        cli_refuse(
            "--module does not apply to an image, which says what each part is; leave it out");
    if (elf_has_magic(file))
        open_elf(&elf, path, file);
    else if (!header && cli_describe_foreign(file))
        cli_refuse("%s is %s; give an ELF file, an image or raw code", path,
                   cli_describe_foreign(file));
    if (scan.json) {
        outline_begin(true);
        outline_open("findings", OUTLINE_LIST);
    }
    if (header)
        scan_image(&scan, header);
    else if (elf.part_count > 0)
        scan_elf(&scan, &elf);
    else
        scan_code(&scan, 0, file.bytes, file.size);
    if (scan.json) {
        outline_close();
        outline_number("scanned_bytes", scan.bytes);
        outline_close();
    } else {
        printf("%s: %" PRIu64 " finding%s in %" PRIu64 " executable bytes%s\n", path, scan.findings,
               scan.findings == 1 ? "" : "s", scan.bytes, scan.findings ? "" : "; clean");
    }
    free(file.bytes);
    return scan.findings ? EXIT_FINDING : 0;
}

const struct command scan_command = {
    .name = "scan",
    .summary = "list the instructions that a compartment may not hold",
    .help = "Usage: dorami scan [--json] [--module] FILE\n"
            "\n"
            "Reads the code of FILE at every 2-byte offset, as the loader does, and lists each\n"
            "refused instruction with its address and the reason. FILE is an ELF file (its\n"
            "executable sections), a packed image or raw code, of at most 64 MiB.\n"
            "Exit status: 0 clean, 1 findings, 2 unusable input.\n"
            "\n"
            "  --json      print the findings as JSON\n"
            "  --module    hold an ELF file or raw code to the shorter list that modules get\n"
            "\n"
            "Examples:\n"
            "  dorami scan build/deps/fw_dynamic.elf\n"
            "  dorami scan build/dorami.bin\n",
    .run = run,
};
