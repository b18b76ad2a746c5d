/* SPDX-License-Identifier: BSD-2-Clause */
/* Lays a compartment out: shim, port page, stubs, the program, the shim's data. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "cli/adapter/encoding.h"
#include "cli/adapter/rewrite.h"
#include "shim/shim.h"

#define FIRMWARE_SHIM_DATA (MONITOR_DATA_OFFSET - FIRMWARE_TREE_SIZE - FIRMWARE_SHIM_DATA_SIZE)

/* PMP ends the code at a page boundary, which must fall between the program's code and data. */
struct split {
    uint32_t boundary;
    uint32_t alignment; /* of the program's base, were the boundary a multiple of a page */
};

bool adapter_fail(struct adaptation *result, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(result->problem, sizeof(result->problem), format, arguments);
    va_end(arguments);
    return false;
}

static uint32_t round_up(uint32_t value, uint32_t unit)
{
    return (value + unit - 1) / unit * unit;
}

static bool can_be_code(const struct program *program, uint32_t boundary)
{
    for (uint32_t at = program->code_end; at < boundary; at += 2)
        if (program_content(program, at) == CONTENT_VARIABLE ||
            (program_content(program, at) == CONTENT_CONSTANT &&
             OPCODE(program->bytes[at]) == OPCODE_SYSTEM))
            return false;
    return true;
}

/* Where data follows the code on the same page, the whole program shifts within its pages. */
static struct split find_split(const struct program *program, struct adaptation *result)
{
    uint32_t unit = PAGE_SIZE;
    uint32_t variables = program->variables_start;

    while (unit > sizeof(uint64_t) && !can_be_code(program, round_up(program->code_end, unit)))
        unit /= 2;
    if (unit < PAGE_SIZE && unit < program->alignment)
        snprintf(result->warning, sizeof(result->warning),
                 "has data on the last page of its code, and is aligned to %u bytes, not %u", unit,
                 program->alignment);

    struct split split = {round_up(program->code_end, unit), PAGE_SIZE};

    if (unit == PAGE_SIZE && program->alignment > PAGE_SIZE)
        split.alignment = program->alignment;
    /* Firmware that would guard itself with PMP expects its base aligned to its variables. */
    if (unit == PAGE_SIZE && variables > split.alignment && (variables & (variables - 1)) == 0)
        split.alignment = variables;
    return split;
}

static void set_offset(uint8_t *image, uint32_t landing, uint32_t field, uint32_t offset)
{
    uint32_t distance = offset - landing;

    memcpy(image + landing + field, &distance, sizeof(distance));
}

static void write_shim(uint8_t *image, const struct image_place *place, struct blob shim,
                       const struct program *program, uint32_t base, uint32_t data)
{
    uint32_t landing = place->start + SHIM_LANDING;

    memcpy(image + place->start, shim.bytes, shim.size);
    set_offset(image, landing, SHIM_DATA, data);
    set_offset(image, landing, SHIM_ENTRY, base + program->entry);
    set_offset(image, landing, SHIM_BASE, base);
    set_offset(image, landing, SHIM_RELOCATIONS, base + program->relocations);
    set_offset(image, landing, SHIM_RELOCATIONS_END, base + program->relocations_end);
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

static bool append(struct adaptation *result, uint8_t *image, unsigned compartment,
                   const struct program *program, struct blob shim)
{
    struct image_header *header = (struct image_header *)image;
    struct image_place *place = &header->places[compartment];
    bool is_module = compartment != FIRMWARE_COMPARTMENT;
    struct split split = find_split(program, result);
    uint32_t shift = round_up(split.boundary, PAGE_SIZE) - split.boundary;
    struct stubs stubs = {.full = true};
    bool rewritten = false;
    uint32_t data = 0;

    if (program->variables_start < split.boundary && program->variables_start < program->end)
        return adapter_fail(result, "has variables right after its code; align them to 8 bytes");
    for (uint32_t room = PAGE_SIZE; stubs.full; room *= 2) {
        uint32_t first_page = round_up(header->size + SHIM_LANDING + room, split.alignment);
        uint32_t end = round_up(first_page + shift + program->end, PAGE_SIZE);

        result->base = first_page + shift;
        data = is_module ? end : FIRMWARE_SHIM_DATA;
        if (end + MODULE_SHIM_DATA_SIZE > FIRMWARE_SHIM_DATA)
            return adapter_fail(result, "does not fit: all compartments share %u KiB",
                                (FIRMWARE_SHIM_DATA - MONITOR_CODE_SIZE) / 1024);
        result->spare = data - end;
        place->start = first_page - room - SHIM_LANDING;
        place->port = place->start + SHIM_PORT;
        place->data = result->base + split.boundary;
        place->end = is_module ? end + MODULE_SHIM_DATA_SIZE : MONITOR_DATA_OFFSET;

        memset(image + header->size, 0, WINDOW_SIZE - header->size);
        memcpy(image + result->base, program->bytes, program->stored_end);
        stubs = (struct stubs){
            image, place->start + SHIM_LANDING, place->start + shim.size, result->base, false,
            false};
        rewritten =
            rewrite_program(result, &stubs, program, is_module ? SCAN_MODULE : SCAN_FIRMWARE);
    }
    if (!rewritten)
        return false;
    write_shim(image, place, shim, program, result->base, data);

    uint32_t stored_end = round_up(result->base + program->stored_end, sizeof(uint64_t));

    header->size = is_module ? place->end : stored_end > place->data ? stored_end : place->data;
    return clear_data(result, image, compartment, program);
}

bool adapter_append(struct adaptation *result, uint8_t *image, unsigned compartment,
                    struct blob elf, struct blob shim)
{
    struct program program;

    *result = (struct adaptation){0};
    if (shim.size != SHIM_LANDING + SHIM_TABLE_SIZE)
        return adapter_fail(result, "cannot be given this shim: it is from another release");

    bool done = program_load(&program, result, elf) &&
                program_check(&program, result, compartment != FIRMWARE_COMPARTMENT) &&
                append(result, image, compartment, &program, shim);

    program_free(&program);
    return done;
}
