/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/bundle/enclave.h"

#include <elf.h>
#include <stdlib.h>

#include "cli/bundle/sources.h"
#include "cli/bundle/store.h"
#include "sdk/launch/library_file.h"

static const struct {
    const char *path;
    bool is_required;
} mount_points[] = {
    {"/dev", true}, {"/proc", true}, {"/run", true},
    {"/sys", true}, {"/tmp", true},  {"/var/tmp", false},
};

static void note_first_file(const char *path, struct node *node, void *context)
{
    char **first = context;

    if (!*first && S_ISREG(node->mode))
        *first = printable(path);
}

void enclave_add_mount_points(struct files *files)
{
    for (size_t i = 0; i < COUNT_OF(mount_points); i++) {
        const char *path = mount_points[i].path;
        struct node *node = files_find_name(files, path);
        char *hidden = NULL;

        /* A mount would follow a link, and a folder would join it. So a file takes its place. */
        if (node && S_ISLNK(node->mode))
            files_put(files, path, files_new_node(files, MODE_DATA));
        if (node || mount_points[i].is_required)
            files_put(files, path, files_new_node(files, MODE_FOLDER));
        files_visit(node, path, note_first_file, &hidden);
        if (hidden)
            cli_warn("an enclave has its own %s, and will not see files such as %s", path, hidden);
        free(hidden);
    }
}

void enclave_check_architecture(const struct files *files)
{
    const struct node *shell = files_find_regular(files, "/bin/sh");
    uint8_t start[sizeof(Elf64_Ehdr)];
    struct library_file file;

    if (!shell || shell->size < sizeof(start))
        return;
    store_read(shell, 0, start, sizeof(start));
    if (library_file_read(&file, start, sizeof(start)) == LIBRARY_FOREIGN)
        cli_warn("/bin/sh in the bundle is not for riscv64, so an enclave cannot run it; a "
                 "container needs the platform linux/riscv64");
}
