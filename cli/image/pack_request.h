/* SPDX-License-Identifier: BSD-2-Clause */
/* The command line of `dorami pack`. */
#ifndef CLI_IMAGE_PACK_REQUEST_H
#define CLI_IMAGE_PACK_REQUEST_H

#include "cli/adapter/adapter.h"
#include "lib/formats/image.h"
#include "lib/formats/settings.h"

struct pack_request {
    const char *paths[COMPARTMENTS_MAX]; /* of the ELF files, by compartment */
    const char *output;
    const char *monitor;
    const char *device_key;
    const char *tree;
    const char **tables; /* the files of --devices */
    size_t table_count;
    uint64_t pool_size;
    bool has_grants;
    bool trusts_devices;
    bool json;
    struct csr_options csrs;
    struct image_config config;
    struct settings settings; /* the user's rows alone */
};

void pack_request_parse(struct pack_request *request, int argc, char **argv);

#endif
