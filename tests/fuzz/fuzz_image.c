/* SPDX-License-Identifier: BSD-2-Clause */
/* Whatever passes image_check can be measured and scanned without a read outside the file. */
#include <stdlib.h>
#include <string.h>

#include "lib/formats/image.h"
#include "lib/scan.h"
#include "tests/fuzz/fuzz.h"

static void scan_compartment(const uint8_t *image, unsigned compartment)
{
    const struct image_place *place = &((const struct image_header *)image)->places[compartment];
    struct finding finding;

    for (size_t from = 0; image_scan_next(&finding, image, compartment, from);
         from = finding.offset + 2)
        if (finding.offset < from || finding.offset < place->start ||
            finding.offset >= place->data || !finding.reason)
            abort();
}

/* The file is the input, cut or filled up with zeros to exactly `size` bytes. */
static void read_image(const uint8_t *input, size_t input_size, size_t size)
{
    uint8_t *image = calloc(size + !size, 1);
    uint8_t measurement[SHA3_SIZE];

    if (!image)
        abort();
    memcpy(image, input, input_size < size ? input_size : size);
    /* No mutation would hit the right checksum. */
    if (image_check(image, size) && size >= PAGE_SIZE)
        ((struct image_header *)image)->checksum = 0;
    if (!image_check(image, size)) {
        const struct image_header *header = (const struct image_header *)image;

        image_measure(measurement, image);
        for (unsigned i = 0; i < header->config.compartment_count; i++)
            scan_compartment(image, i);
    }
    free(image);
}

/* A seed is a header alone, so that mutations fall where they matter. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct image_header header = {0};

    read_image(data, size, size);
    memcpy(&header, data, size < sizeof(header) ? size : sizeof(header));
    if (header.size <= WINDOW_SIZE)
        read_image(data, size, header.size);
    return 0;
}
