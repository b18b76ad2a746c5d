/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/formats/image.h"

#include <string.h>

#include "lib/crossing.h"
#include "lib/sbi.h"
#include "lib/scan.h"

static const char *check_places(const struct image_header *header)
{
    unsigned count = header->config.compartment_count;
    uint32_t free_from = MONITOR_CODE_SIZE;

    for (unsigned i = 1; i <= count; i++) {
        const struct image_place *place = &header->places[i % count];

        if ((place->start | place->port | place->data | place->end) % PAGE_SIZE != 0 ||
            place->start < free_from || place->port <= place->start ||
            place->data <= (uint64_t)place->port + CROSSING_LANDING || place->end <= place->data ||
            place->data > header->size)
            return "its compartments are out of order or out of bounds";
        free_from = place->end;
    }
    if (free_from != MONITOR_DATA_OFFSET)
        return "its firmware does not end where the monitor's data starts";
    return NULL;
}

static const char *check_rights(const struct image_rights *rights, unsigned compartment)
{
    for (unsigned i = 0; i < IMAGE_GRANTS_MAX; i++)
        if (rights->grants[i].size != 0 && !range_is_valid(rights->grants[i]))
            return "a grant is not a range of whole pages";
    for (unsigned i = 0; i < IMAGE_EXTENSIONS_MAX; i++)
        if (rights->extensions[i] != 0 &&
            (compartment == FIRMWARE_COMPARTMENT || !sbi_is_custom(rights->extensions[i])))
            return "a compartment claims an SBI extension that it cannot serve";
    return NULL;
}

/* Each step can be undone, so a change to any one word shows. The loader's variables are in use. */
uint64_t image_checksum(const struct image_header *header)
{
    uint64_t sum = 0;

    for (size_t at = 0; at + sizeof(sum) <= header->size; at += sizeof(sum))
        if (at != offsetof(struct image_header, checksum) &&
            (at < header->config.code_end || at >= LOADER_END))
            sum = (sum ^ sum >> 32 ^ ((const uint64_t *)header)[at / 8]) * 0x9E3779B97F4A7C15;
    return sum;
}

const char *image_check(const void *image, size_t size)
{
    const struct image_header *header = image;

    if (size < PAGE_SIZE || header->magic != IMAGE_MAGIC)
        return "it is not a DORAMI image";
    if (header->version != IMAGE_VERSION)
        return "its format version is not 1; a newer release may read it";
    if (header->size > size)
        return "it is cut short";

    const struct image_config *config = &header->config;

    if (header->size > MONITOR_DATA_OFFSET - FIRMWARE_TREE_SIZE ||
        config->code_end < 2 * PAGE_SIZE || config->code_end > MONITOR_CODE_SIZE)
        return "its sizes are out of bounds";
    if (header->checksum != 0 && header->checksum != image_checksum(header))
        return "it is damaged: its checksum is wrong; copy or pack it again";
    if (config->flags & ~IMAGE_FLAGS)
        return "it has unknown flags";
    if (config->compartment_count < 1 || config->compartment_count > COMPARTMENTS_MAX)
        return "its number of compartments is out of bounds";
    for (unsigned i = 0; i < config->compartment_count; i++) {
        const char *problem = check_rights(&config->rights[i], i);

        if (problem)
            return problem;
    }
    return check_places(header);
}

void image_measure(uint8_t measurement[SHA3_SIZE], const void *image)
{
    const struct image_header *header = image;
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, header, offsetof(struct image_header, version));
    sha3_update(&hash, &header->config, sizeof(header->config));
    sha3_update(&hash, (const uint8_t *)image + PAGE_SIZE, header->config.code_end - PAGE_SIZE);
    sha3_final(measurement, &hash);
}

static bool lacks(struct finding *finding, const uint8_t *image, size_t offset, uint32_t wanted,
                  const char *reason)
{
    *finding = (struct finding){.offset = offset, .reason = reason};
    memcpy(&finding->instruction, image + offset, sizeof(finding->instruction));
    return finding->instruction != wanted;
}

const struct settings *image_find_settings(const void *image)
{
    const struct settings *settings = (const void *)((const uint8_t *)image + PAGE_SIZE);

    return settings->magic == SETTINGS_MAGIC ? settings : NULL;
}

static bool scan_code(struct finding *finding, const void *image, size_t from, size_t end,
                      enum scan_subject subject)
{
    const struct settings *settings = subject == SCAN_FIRMWARE ? image_find_settings(image) : NULL;

    for (; scan_next(finding, image, from, end, subject); from = finding->offset + 2)
        if (!settings ||
            !scan_is_allowed_vendor_access(finding->instruction, settings->allowed_csrs))
            return true;
    return false;
}

bool image_scan_next(struct finding *finding, const void *image, unsigned compartment, size_t from)
{
    const struct image_place *place = &((const struct image_header *)image)->places[compartment];
    enum scan_subject subject = compartment == FIRMWARE_COMPARTMENT ? SCAN_FIRMWARE : SCAN_MODULE;
    size_t spentry = place->port - sizeof(uint32_t);
    size_t landing = place->port + CROSSING_LANDING;

    if (scan_code(finding, image, from > place->start ? from : place->start, spentry, subject))
        return true;
    if (from <= spentry &&
        lacks(finding, image, spentry, SPENTRY_INSTRUCTION, "stands where the SPEntry belongs"))
        return true;
    if (from <= landing && lacks(finding, image, landing, LANDING_INSTRUCTION,
                                 "stands where the gate's fence belongs"))
        return true;
    return scan_code(finding, image, from > landing ? from : landing, place->data, subject);
}
