/* SPDX-License-Identifier: BSD-2-Clause */
/* Small files that Debian's installer and the scripts of its base packages make. */
#include <stdlib.h>
#include <string.h>

#include "cli/bundle/debian.h"
#include "cli/bundle/store.h"

static const char *const folders[] = {"/etc",     "/home",          "/root",          "/usr/bin",
                                      "/usr/lib", "/usr/local/bin", "/usr/local/lib", "/usr/sbin",
                                      "/var/log", "/var/tmp"};

static const struct {
    const char *path;
    const char *target;
} links[] = {
    {"/bin", "usr/bin"},  {"/lib", "usr/lib"},   {"/sbin", "usr/sbin"},
    {"/var/run", "/run"}, {"/var/lock", "/run"}, {"/etc/mtab", "../proc/self/mounts"},
};

/* Each is a copy of its template, or has the text where no package brought one. */
static const struct {
    const char *path;
    const char *template;
    const char *text;
} defaults[] = {
    {"/etc/passwd", "/usr/share/base-passwd/passwd.master", NULL},
    {"/etc/group", "/usr/share/base-passwd/group.master", NULL},
    {"/etc/nsswitch.conf", "/usr/share/libc-bin/nsswitch.conf", "hosts: files dns\n"},
    {"/etc/hosts", NULL, "127.0.0.1 localhost\n::1 localhost\n"},
    {"/etc/profile", "/usr/share/base-files/profile", NULL},
    {"/etc/inputrc", "/usr/share/readline/inputrc", NULL},
    {"/etc/localtime", "/usr/share/zoneinfo/Etc/UTC", NULL},
};

void setup_skeleton(struct files *files)
{
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        files_put(files, folders[i], files_new_node(files, MODE_FOLDER));
    for (size_t i = 0; i < COUNT_OF(links); i++)
        files_put(files, links[i].path, files_new_link(files, links[i].target));
}

static void append_file(struct node *to, const struct node *from, bool as_lines)
{
    struct blob content = store_read_all(from);

    store_append(to, content.bytes, content.size);
    if (as_lines && content.size > 0 && content.bytes[content.size - 1] != '\n')
        store_append(to, "\n", 1);
    free(content.bytes);
}

void setup_defaults(struct files *files)
{
    for (size_t i = 0; i < COUNT_OF(defaults); i++) {
        const struct node *template =
            defaults[i].template ? files_find_regular(files, defaults[i].template) : NULL;

        if (files_find_name(files, defaults[i].path) || (!template && !defaults[i].text))
            continue;

        struct node *file = files_new_node(files, MODE_DATA);

        if (template)
            append_file(file, template, false);
        else
            store_append(file, defaults[i].text, strlen(defaults[i].text));
        files_put(files, defaults[i].path, file);
    }
}

static void append_certificate(const char *path, struct node *node, void *all)
{
    if (S_ISREG(node->mode) && has_suffix(path, ".crt"))
        append_file(all, node, true);
}

void setup_certificates(struct files *files)
{
    static const char path[] = "/etc/ssl/certs/ca-certificates.crt";
    struct node *all = files_new_node(files, MODE_DATA);

    files_visit(files_find(files, "/usr/share/ca-certificates"), "", append_certificate, all);
    files_visit(files_find(files, "/usr/local/share/ca-certificates"), "", append_certificate, all);
    if (all->size > 0 && !files_find_name(files, path))
        files_put(files, path, all);
}
