/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/bundle/debian.h"

#include <stdlib.h>
#include <string.h>

#include "cli/bundle/sources.h"
#include "cli/bundle/store.h"
#include "cli/bundle/tool.h"

/* No program needs these, and they are a third of a small root. Licences stay. */
static bool is_documentation(const char *path, bool is_folder)
{
    static const char *const folders[] = {"./usr/share/doc/", "./usr/share/info/",
                                          "./usr/share/lintian/", "./usr/share/locale/",
                                          "./usr/share/man/"};

    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        if (strncmp(path, folders[i], strlen(folders[i])) != 0)
            continue;

        /* A package's folder may be a link to another's. */
        bool is_link = !is_folder && !strchr(path + strlen(folders[i]), '/');

        return i != 0 || !(is_link || has_suffix(path, "/copyright"));
    }
    return false;
}

static void unpack(struct import *import, const char *part)
{
    struct tool tool = tool_read_from((const char *[]){"dpkg-deb", part, import->name, NULL}, -1);
    char *problem = import_tar(import, tool.pipe);

    if (problem)
        cli_refuse("%s", problem);
    if (!tool_finish(&tool))
        cli_refuse("dpkg-deb could not unpack %s", import->name);
}

static char *text_of(const struct files *files, const char *path)
{
    const struct node *file = files_find_regular(files, path);

    return file ? (char *)store_read_all(file).bytes : cli_allocate(1);
}

static void install(struct files *files, const char *package, FILE *status)
{
    struct files control = files_create();

    unpack(
        &(struct import){
            .files = files, .name = package, .place = "", .is_unwanted = is_documentation},
        "--fsys-tarfile");
    unpack(&(struct import){.files = &control, .name = package, .place = ""}, "--ctrl-tarfile");

    char *fields = text_of(&control, "control");
    char *script = text_of(&control, "postinst");
    size_t length = strlen(fields);

    while (length > 0 && fields[length - 1] == '\n')
        length--;
    fprintf(status, "%.*s\nStatus: install ok installed\n\n", (int)length, fields);
    alternatives_read(script);
    free(script);
    free(fields);
    files_free(&control);
}

static struct tool start_download(const char *const *packages, bool is_minimal)
{
    size_t count = 0;

    while (packages[count])
        count++;

    const char **arguments = cli_allocate((count + 5) * sizeof(*arguments));
    char *script = cli_data_path("bundle/packages.sh");

    arguments[0] = script;
    arguments[1] = "riscv64";
    arguments[2] = is_minimal ? "minimal" : "essential";
    /* It has the users, such as www-data, that every Debian has. */
    arguments[3] = "base-passwd";
    memcpy(arguments + 4, packages, count * sizeof(*arguments));

    struct tool tool = tool_read_from(arguments, -1);

    free(script);
    free(arguments);
    return tool;
}

void debian_install(struct files *files, const char *const *packages, bool is_minimal)
{
    struct tool download = start_download(packages, is_minimal);
    char *package = NULL;
    size_t capacity = 0;
    char *records;
    size_t records_size;
    FILE *status = open_memstream(&records, &records_size);

    if (!status)
        cli_refuse("out of memory; free some and try again");
    setup_skeleton(files);
    while (getdelim(&package, &capacity, '\0', download.pipe) > 0)
        install(files, package, status);
    /* The script has said why. */
    if (!tool_finish(&download))
        exit(EXIT_UNUSABLE);
    fclose(status);
    files_put(files, "/var/lib/dpkg/status", store_new_file(files, records, records_size));
    free(records);
    free(package);
    alternatives_link(files);
    setup_defaults(files);
}
