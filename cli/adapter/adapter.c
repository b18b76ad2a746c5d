/* SPDX-License-Identifier: BSD-2-Clause */
/* Lays a compartment out: shim, port page, stubs, the program, the shim's data. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "cli/adapter/fold.h"
#include "cli/adapter/rewrite.h"
#include "cli/adapter/split.h"
#include "shim/shim.h"

#define FIRMWARE_SHIM_DATA (MONITOR_DATA_OFFSET - FIRMWARE_TREE_SIZE - FIRMWARE_SHIM_DATA_SIZE)

/* What the shim's table points to, as offsets in the image. */
struct table {
    uint32_t data;
    uint32_t entry;
    uint32_t list_base;
    uint32_t list;
    uint32_t list_end;
};

bool adapter_fail(struct adaptation *result, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(result->problem, sizeof(result->problem), format, arguments);
    va_end(arguments);
    return false;
}

void adapter_warn(struct adaptation *result, const char *format, ...)
{
    va_list arguments;

    if (result->warning_count == WARNINGS_MAX)
        return;
    va_start(arguments, format);
    vsnprintf(result->warnings[result->warning_count++], sizeof(*result->warnings), format,
              arguments);
    va_end(arguments);
}

static void set_offset(uint8_t *image, uint32_t landing, uint32_t field, uint32_t offset)
{
    uint32_t distance = offset - landing;

    memcpy(image + landing + field, &distance, sizeof(distance));
}

static void write_shim(uint8_t *image, const struct image_place *place, struct blob shim,
                       const struct table *table)
{
    uint32_t landing = place->start + SHIM_LANDING;

    memcpy(image + place->start, shim.bytes, shim.size);
    set_offset(image, landing, SHIM_DATA, table->data);
    set_offset(image, landing, SHIM_ENTRY, table->entry);
    set_offset(image, landing, SHIM_LIST_BASE, table->list_base);
    set_offset(image, landing, SHIM_LIST, table->list);
    set_offset(image, landing, SHIM_LIST_END, table->list_end);
}

/* Data among the code is executable too. What nobody reads can go; the rest cannot change. */
static bool clear_data(struct adaptation *result, uint8_t *image, unsigned compartment,
                       const struct program *program)
{
    struct finding finding;

    for (size_t from = 0; image_scan_next(&finding, image, compartment, from);) {
        uint32_t at = finding.offset - result->base;

        if (finding.offset < result->base)
            return adapter_fail(result, "cannot be given this shim: the scanner refuses it");
        if (program_content(program, at) != CONTENT_UNNEEDED && !program->has_sections)
            return adapter_fail(
                result,
                "has no section headers to say whether its data at 0x%lx, "
                "before the end of its code, is needed; give the file as the linker "
                "wrote it, or after a plain strip",
                program->origin + at);
        if (program_content(program, at) != CONTENT_UNNEEDED)
            return adapter_fail(result,
                                "has data among its code, and the bytes at 0x%lx read as a "
                                "refused instruction; put data on the pages after the code",
                                program->origin + at);
        image[finding.offset] = 0;
        from = finding.offset;
    }
    return true;
}

/* Leaves `room` bytes between the shim's landing and the program's first page. */
static bool lay_out(struct adaptation *result, struct image_header *header, unsigned compartment,
                    const struct program *program, struct split split, uint32_t room)
{
    struct image_place *place = &header->places[compartment];
    uint32_t first_page = round_up(header->size + SHIM_LANDING + room, split.alignment);

    result->base = first_page + round_up(split.boundary, PAGE_SIZE) - split.boundary;

    uint32_t end = round_up(result->base + program->end, PAGE_SIZE);

    if (end + MODULE_SHIM_DATA_SIZE > FIRMWARE_SHIM_DATA)
        return adapter_fail(result, "does not fit: all compartments share %u KiB",
                            (FIRMWARE_SHIM_DATA - LOADER_END) / 1024);
    place->start = first_page - room - SHIM_LANDING;
    place->port = place->start + SHIM_PORT;
    place->data = result->base + split.boundary;
    place->end = end + MODULE_SHIM_DATA_SIZE;
    if (compartment == FIRMWARE_COMPARTMENT) {
        place->end = MONITOR_DATA_OFFSET;
        result->spare = FIRMWARE_SHIM_DATA - end;
    }
    return true;
}

/* The room for stubs doubles until they fit. The first `reserved` bytes of it stay free. */
static bool place_program(struct adaptation *result, uint8_t *image, unsigned compartment,
                          const struct program *program, struct split split, uint32_t reserved)
{
    struct image_header *header = (struct image_header *)image;
    enum scan_subject subject = compartment == FIRMWARE_COMPARTMENT ? SCAN_FIRMWARE : SCAN_MODULE;

    for (uint32_t room = PAGE_SIZE;; room *= 2) {
        if (!lay_out(result, header, compartment, program, split,
                     round_up(reserved, PAGE_SIZE) + room))
            return false;

        uint32_t landing = header->places[compartment].start + SHIM_LANDING;
        struct stubs stubs = {image,        landing, landing + SHIM_TABLE_SIZE + reserved,
                              result->base, false,   false};

        memset(image + header->size, 0, WINDOW_SIZE - header->size);
        memcpy(image + result->base, program->bytes, program->stored_end);
        if (rewrite_program(result, &stubs, program, subject))
            return true;
        if (!stubs.full)
            return false;
    }
}

/* U-Boot SPL has little memory for the file. Data folds into the gap that alignment leaves. */
static bool fold_data(struct adaptation *result, uint8_t *image, const struct program *program,
                      struct split split, struct table *table)
{
    struct image_header *header = (struct image_header *)image;
    const struct image_place *place = &header->places[FIRMWARE_COMPARTMENT];
    const uint8_t *data = program->bytes + split.boundary;
    uint32_t size = program->stored_end > split.boundary ? program->stored_end - split.boundary : 0;
    uint32_t folded_size = fold(NULL, data, size);

    if (round_up(folded_size, PAGE_SIZE) + PAGE_SIZE > place->start - header->size) {
        header->size = place->data + round_up(size, sizeof(uint64_t));
        return true;
    }
    if (!place_program(result, image, FIRMWARE_COMPARTMENT, program, split, folded_size))
        return false;
    table->list_base = place->data;
    table->list = place->start + SHIM_LANDING + SHIM_TABLE_SIZE;
    table->list_end = table->list + fold(image + table->list, data, size);
    header->size = place->data;
    return true;
}

static bool append(struct adaptation *result, uint8_t *image, unsigned compartment,
                   const struct program *program, struct blob shim)
{
    struct image_header *header = (struct image_header *)image;
    const struct image_place *place = &header->places[compartment];
    struct split split = split_find(program, result);

    if (program->variables_start < split.boundary && program->variables_start < program->end)
        return adapter_fail(result, "has variables right after its code; align them to 8 bytes");
    if (!place_program(result, image, compartment, program, split, 0))
        return false;

    struct table table = {FIRMWARE_SHIM_DATA, 0, result->base, result->base, result->base};

    if (compartment != FIRMWARE_COMPARTMENT) {
        table.data = place->end - MODULE_SHIM_DATA_SIZE;
        table.list += program->relocations;
        table.list_end += program->relocations_end;
        header->size = place->end;
    } else if (!fold_data(result, image, program, split, &table)) {
        return false;
    }
    table.entry = result->base + program->entry;
    write_shim(image, place, shim, &table);
    return clear_data(result, image, compartment, program);
}

static bool prepare_firmware(struct program *program, struct adaptation *result,
                             const struct csr_options *csrs)
{
    program->csrs = *csrs;
    program_edit_own_trees(program, result);
    return program_suit_opensbi(program, result);
}

bool adapter_append(struct adaptation *result, uint8_t *image, unsigned compartment,
                    struct blob elf, struct blob shim, const struct csr_options *csrs)
{
    struct program program;

    *result = (struct adaptation){0};
    if (shim.size != SHIM_LANDING + SHIM_TABLE_SIZE)
        return adapter_fail(result, "cannot be given this shim: it is from another release");

    bool is_module = compartment != FIRMWARE_COMPARTMENT;
    bool done = program_load(&program, result, elf) && program_check(&program, result, is_module) &&
                (is_module || prepare_firmware(&program, result, csrs)) &&
                append(result, image, compartment, &program, shim);

    program_free(&program);
    return done;
}
