/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/pack_request.h"

#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/image/pack_csrs.h"
#include "cli/image/settings.h"
#include "lib/sbi.h"

#define POOL_UNIT (2UL << 20)

static void add_grant(struct image_rights *rights, const char *text)
{
    const char *colon = strchr(text, ':');
    size_t count = 0;

    if (!colon)
        cli_refuse("the grant '%s' has no size; write BASE:SIZE, such as 0x101000:4K", text);

    char *base = cli_format("%.*s", (int)(colon - text), text);
    struct range grant = {cli_parse_number("--grant", base, 0, UINT64_MAX),
                          cli_parse_size("--grant", colon + 1)};

    free(base);
    if (!range_is_valid(grant))
        cli_refuse("the grant %s is impossible: PMP needs whole 4 KiB pages, below 2^56", text);
    while (count < IMAGE_GRANTS_MAX && rights->grants[count].size != 0)
        count++;
    if (count == IMAGE_GRANTS_MAX)
        cli_refuse("the grant %s is one too many: a compartment has PMP entries for %d", text,
                   IMAGE_GRANTS_MAX);
    rights->grants[count] = grant;
}

static void add_extension(struct pack_request *request, unsigned module, const char *text)
{
    uint64_t extension = cli_parse_number("--serves", text, 0, UINT32_MAX);
    uint32_t *extensions = request->config.rights[module].extensions;
    size_t count = 0;

    if (module == FIRMWARE_COMPARTMENT)
        cli_refuse("--serves %s belongs after a --module", text);
    if (!sbi_is_custom(extension))
        cli_refuse("a module cannot serve the extension %s; choose one from 0x08000000 to "
                   "0x0AFFFFFF that is neither Keystone's nor DORAMI's",
                   text);
    for (unsigned other = 1; other <= module; other++)
        for (size_t i = 0; i < IMAGE_EXTENSIONS_MAX; i++)
            if (request->config.rights[other].extensions[i] == extension)
                cli_refuse("%s already serves the extension %s", request->paths[other], text);
    while (count < IMAGE_EXTENSIONS_MAX && extensions[count] != 0)
        count++;
    if (count == IMAGE_EXTENSIONS_MAX)
        cli_refuse("%s serves more than %d extensions; split it", request->paths[module],
                   IMAGE_EXTENSIONS_MAX);
    extensions[count] = extension;
}

static unsigned add_module(struct pack_request *request, const char *path)
{
    if (request->config.compartment_count == COMPARTMENTS_MAX)
        cli_refuse("%s is one too many: an image holds %d modules", path, COMPARTMENTS_MAX - 1);
    request->paths[request->config.compartment_count] = path;
    return request->config.compartment_count++;
}

static uint64_t parse_pool(const char *text)
{
    uint64_t size = cli_parse_size("--pool", text);

    if (size % POOL_UNIT != 0 || size >= PHYSICAL_LIMIT)
        cli_refuse("--pool %s is impossible; give a multiple of 2 MiB, such as 512M", text);
    return size == 0 ? IMAGE_NO_POOL : size;
}

static void check_complete(const struct pack_request *request)
{
    if (!request->output)
        cli_refuse("name the image to write with -o IMAGE");
    for (unsigned module = 1; module < request->config.compartment_count; module++)
        if (request->config.rights[module].extensions[0] == 0)
            cli_refuse("the module %s serves nothing; follow it with --serves ID",
                       request->paths[module]);
}

static void check_consistent(const struct pack_request *request)
{
    uint32_t flags = request->config.flags;

    if ((flags & IMAGE_GUARD_DMA) && (flags & IMAGE_UNPROTECTED))
        cli_refuse("an --unprotected firmware could switch the IOMMU off; leave out --guard-dma");
    if (request->trusts_devices && !(flags & IMAGE_GUARD_DMA))
        cli_refuse("--trust-device makes an exception to --guard-dma; give that too");
    if ((flags & IMAGE_HANDOVER) && request->device_key)
        cli_refuse("with --handover the image holds no key; leave out --device-key");
}

static const struct option options[] = {
    {"firmware", required_argument, NULL, 'f'},
    {"output", required_argument, NULL, 'o'},
    {"module", required_argument, NULL, 'm'},
    {"serves", required_argument, NULL, 's'},
    {"grant", required_argument, NULL, 'g'},
    {"dtb", required_argument, NULL, 't'},
    {"device-key", required_argument, NULL, 'k'},
    {"security-version", required_argument, NULL, 'v'},
    {"pool", required_argument, NULL, 'p'},
    {"monitor", required_argument, NULL, 'M'},
    {"forward-all", no_argument, NULL, 'F'},
    {"unprotected", no_argument, NULL, 'U'},
    {"guard-dma", no_argument, NULL, 'G'},
    {"trust-device", required_argument, NULL, 'T'},
    {"devices", required_argument, NULL, 'D'},
    {"handover", no_argument, NULL, 'H'},
    {"shadow-csr", required_argument, NULL, 'S'},
    {"allow-csr", required_argument, NULL, 'A'},
    {"json", no_argument, NULL, 'j'},
    {0},
};

/* `current` is the compartment to which --grant and --serves apply. */
static void take_option(struct pack_request *request, unsigned *current, int option)
{
    switch (option) {
    case 'f':
        *current = FIRMWARE_COMPARTMENT;
        request->paths[FIRMWARE_COMPARTMENT] = optarg;
        break;
    case 'm':
        *current = add_module(request, optarg);
        break;
    case 's':
        add_extension(request, *current, optarg);
        break;
    case 'g':
        add_grant(&request->config.rights[*current], optarg);
        request->has_grants = true;
        break;
    case 'o':
        request->output = optarg;
        break;
    case 't':
        request->tree = optarg;
        break;
    case 'k':
        request->device_key = optarg;
        break;
    case 'M':
        request->monitor = optarg;
        break;
    case 'v':
        request->config.security_version =
            cli_parse_number("--security-version", optarg, 0, UINT32_MAX);
        break;
    case 'p':
        request->pool_size = parse_pool(optarg);
        break;
    case 'S':
        pack_csrs_shadow(&request->csrs, optarg);
        break;
    case 'A':
        pack_csrs_allow(&request->csrs, optarg);
        break;
    case 'j':
        request->json = true;
        break;
    case 'T':
        settings_add_device(&request->settings, "--trust-device", optarg, ROLE_PASSIVE);
        request->trusts_devices = true;
        break;
    case 'D':
        settings_add_file(&request->settings, optarg);
        request->tables[request->table_count++] = optarg;
        break;
    case 'G':
        request->config.flags |= IMAGE_GUARD_DMA;
        break;
    case 'H':
        request->config.flags |= IMAGE_HANDOVER;
        break;
    default:
        request->config.flags |= option == 'F' ? IMAGE_FORWARD_ALL : IMAGE_UNPROTECTED;
    }
}

void pack_request_parse(struct pack_request *request, int argc, char **argv)
{
    unsigned current = FIRMWARE_COMPARTMENT;

    *request = (struct pack_request){.config.compartment_count = 1};
    request->tables = cli_allocate(argc * sizeof(*request->tables));
    for (int option; (option = cli_next_option(argc, argv, "o:", options)) != -1;)
        take_option(request, &current, option);
    if (optind < argc)
        cli_refuse("'%s' belongs to no option; see 'dorami pack --help'", argv[optind]);
    if (!request->paths[FIRMWARE_COMPARTMENT])
        request->paths[FIRMWARE_COMPARTMENT] = cli_data_path("deps/fw_dynamic.elf");
    check_complete(request);
    check_consistent(request);
    pack_csrs_settle(&request->settings, &request->csrs);
}
