/* SPDX-License-Identifier: BSD-2-Clause */
/* dorami bundle */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/bundle/debian.h"
#include "cli/bundle/enclave.h"
#include "cli/bundle/report.h"
#include "cli/bundle/sources.h"

static const char help[] =
    "Usage: dorami bundle [--package NAME | --folder DIR | --tar FILE]... -o FILE\n"
    "       dorami bundle --check FILE | --list FILE\n"
    "Make a read-only root for 'dorami run --root'. The same input gives the same bytes.\n"
    "\n"
    "Options:\n"
    "  --package NAME         a package of Debian 13 for riscv64, with all that it needs;\n"
    "                         NAME=VERSION, or a FILE.deb\n"
    "  --minimal              leave out the essential packages: sh, coreutils and others\n"
    "  --folder DIR[:/PLACE]  the content of a folder, at / or at PLACE\n"
    "  --tar FILE[:/PLACE]    that of a tar archive, which may be compressed; - is the input\n"
    "  -o, --output FILE      where to write the bundle\n"
    "  --check FILE           check each block of a bundle, and show its root\n"
    "  --list FILE            check a bundle, and list its files\n"
    "  --json                 show the root, size and count of files as JSON\n"
    "\n"
    "Packages go in first, then folders and archives in their order; later files replace earlier\n"
    "ones. Packages' scripts do not run. Downloads are kept in ~/.cache/dorami, and come from\n"
    "apt's Debian mirror or from the URL in DEBIAN_MIRROR.\n"
    "\n"
    "Examples:\n"
    "  dorami bundle --package python3 -o python.root\n"
    "  dorami bundle --package python3-flask --folder site:/srv/site -o site.root\n"
    "  docker export NAME | dorami bundle --tar - -o container.root\n"
    "  dorami bundle --list python.root\n";

static const struct option options[] = {
    {"package", required_argument, NULL, 'p'},
    {"minimal", no_argument, NULL, 'm'},
    {"folder", required_argument, NULL, 'f'},
    {"tar", required_argument, NULL, 't'},
    {"output", required_argument, NULL, 'o'},
    {"check", required_argument, NULL, 'c'},
    {"list", required_argument, NULL, 'l'},
    {"json", no_argument, NULL, 'j'},
    {0},
};

struct layer {
    bool is_tar;
    const char *name;
    const char *place;
};

struct recipe {
    const char **packages;
    size_t package_count;
    struct layer *layers;
    size_t layer_count;
    bool is_minimal;
    bool as_json;
    const char *output;
    const char *checked;
    const char *listed;
};

/* Anything else could be an option or a pattern to apt, and a last "-" would mean removal. */
static const char *parse_package(const char *text)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyz0123456789+-.";
    size_t length = strspn(text, letters);
    size_t size;

    if (has_suffix(text, ".deb"))
        close(cli_open_file(&size, text, SIZE_MAX));
    else if (length < 2 || strchr("+-.", text[0]) || text[length - 1] == '-' ||
             (text[length] && text[length] != '='))
        cli_refuse("--package: '%s' is not a package's name; give each with a --package of its own",
                   printable(text));
    return text;
}

/* A file whose own name has ":/" in it is taken as that. */
static struct layer parse_layer(const char *text, bool is_tar)
{
    const char *colon = access(text, F_OK) == 0 ? NULL : strstr(text, ":/");

    if (!colon)
        return (struct layer){is_tar, text, ""};
    return (struct layer){is_tar, cli_format("%.*s", (int)(colon - text), text), colon + 1};
}

static void parse(struct recipe *recipe, int argc, char **argv)
{
    unsigned readings = 0;

    for (int option; (option = cli_next_option(argc, argv, "o:", options)) != -1;) {
        if (option == 'p')
            recipe->packages[recipe->package_count++] = parse_package(optarg);
        else if (option == 'f' || option == 't')
            recipe->layers[recipe->layer_count++] = parse_layer(optarg, option == 't');
        else if (option == 'm')
            recipe->is_minimal = true;
        else if (option == 'j')
            recipe->as_json = true;
        else if (option == 'o')
            recipe->output = optarg;
        else if (readings++ > 0)
            cli_refuse("give only one --check or --list");
        else
            *(option == 'c' ? &recipe->checked : &recipe->listed) = optarg;
    }
    if (optind < argc)
        cli_refuse("'%s' needs an option before it, such as --package, --folder or --tar",
                   argv[optind]);
}

/* Before the downloads, which take a while. */
static void check_output(const struct recipe *recipe)
{
    if (!recipe->output || !*recipe->output)
        cli_refuse("name the bundle with -o FILE");
    cli_check_output(recipe->output);
    for (size_t i = 0; i < recipe->layer_count; i++)
        cli_refuse_overwriting(recipe->output, recipe->layers[i].name);
    for (size_t i = 0; i < recipe->package_count; i++)
        if (has_suffix(recipe->packages[i], ".deb"))
            cli_refuse_overwriting(recipe->output, recipe->packages[i]);
}

static void add_layer(struct files *files, const struct layer *layer, const char *output)
{
    struct import import = {.files = files, .name = layer->name, .place = layer->place};

    if (layer->is_tar)
        import_tar_file(&import);
    else
        import_folder(&import, output);
    if (import.special_count > 0)
        cli_warn("left out the devices, pipes and sockets in %s (%zu); an enclave has its own /dev",
                 import.name, import.special_count);
}

static void make_bundle(const struct recipe *recipe)
{
    struct files files = files_create();

    /* A limit on the size of files then shows as an error. */
    signal(SIGXFSZ, SIG_IGN);
    if (recipe->package_count > 0)
        debian_install(&files, recipe->packages, recipe->is_minimal);
    for (size_t i = 0; i < recipe->layer_count; i++)
        add_layer(&files, &recipe->layers[i], recipe->output);
    if (recipe->package_count > 0) {
        setup_certificates(&files);
        linker_cache_write(&files);
        python_compile(&files);
    }
    python_set_times(&files, IMAGE_TIME);
    enclave_add_mount_points(&files);
    enclave_check_architecture(&files);

    struct image image = image_build(&files, recipe->output);

    files_free(&files);
    cli_write_file(recipe->output, image.file.bytes, image.file.size, false);
    report_summary(&image, recipe->as_json);
}

static int run(int argc, char **argv)
{
    static struct recipe recipe;

    recipe.packages = cli_allocate(argc * sizeof(*recipe.packages));
    recipe.layers = cli_allocate(argc * sizeof(*recipe.layers));
    parse(&recipe, argc, argv);

    bool has_input = recipe.package_count + recipe.layer_count > 0;

    if ((recipe.checked || recipe.listed) && (has_input || recipe.output || recipe.is_minimal))
        cli_refuse(
            "--check and --list read a bundle, and do not go with the options that make one");
    if (recipe.listed && recipe.as_json)
        cli_refuse("--json does not go with --list");
    if (recipe.checked)
        return report_check(recipe.checked, recipe.as_json);
    if (recipe.listed)
        return report_list(recipe.listed);
    if (!has_input)
        cli_refuse("give --package, --folder or --tar; see 'dorami bundle --help'");
    if (recipe.is_minimal && recipe.package_count == 0)
        cli_refuse("--minimal goes with --package");
    check_output(&recipe);
    make_bundle(&recipe);
    return EXIT_SUCCESS;
}

const struct command bundle_command = {
    .name = "bundle",
    .summary = "make an enclave's root from packages, folders or archives",
    .help = help,
    .run = run,
};
