/* SPDX-License-Identifier: BSD-2-Clause */
/* /etc/ld.so.cache, as ldconfig would write it. */
#include <ctype.h>
#include <elf.h>
#include <stdlib.h>
#include <string.h>

#include "cli/bundle/debian.h"
#include "cli/bundle/store.h"
#include "sdk/launch/library_file.h"

#define LITTLE_ENDIAN_MARK 2

struct known {
    char *name;
    char *path;
};

struct survey {
    struct files *files;
    struct known *list;
    size_t count;
};

static void note(struct survey *survey, const char *folder, const char *name)
{
    for (size_t i = 0; i < survey->count; i++)
        if (!strcmp(survey->list[i].name, name))
            return;
    survey->list = realloc(survey->list, (survey->count + 1) * sizeof(struct known));
    if (!survey->list)
        cli_refuse("out of memory; free some and try again");
    survey->list[survey->count++] =
        (struct known){cli_format("%s", name), cli_format("%s/%s", folder, name)};
}

/* A library counts under its soname, and gets a link of that name if it has none. */
static void survey_file(struct survey *survey, const char *folder, const char *name)
{
    char *path = cli_format("%s/%s", folder, name);
    const struct node *node = files_find_regular(survey->files, path);
    struct blob content = node ? store_read_all(node) : (struct blob){0};
    struct library_file file;

    free(path);
    if (library_file_read(&file, content.bytes, content.size) == LIBRARY_USABLE &&
        file.float_abi == EF_RISCV_FLOAT_ABI_DOUBLE) {
        const char *soname = file.soname && !strchr(file.soname, '/') ? file.soname : name;

        path = cli_format("%s/%s", folder, soname);
        if (!files_find_name(survey->files, path))
            files_put(survey->files, path, files_new_link(survey->files, name));
        note(survey, folder, soname);
        if (has_suffix(name, ".so"))
            note(survey, folder, name);
        free(path);
    }
    free(content.bytes);
}

static void survey_folder(struct survey *survey, const char *path)
{
    const struct node *folder = files_find(survey->files, path);

    /* A new link may make a name come up twice, which does no harm. */
    for (size_t i = 0; folder && i < folder->child_count; i++) {
        const char *name = folder->children[i].name;

        if ((!strncmp(name, "lib", 3) || !strncmp(name, "ld-", 3)) && strstr(name, ".so"))
            survey_file(survey, path, name);
    }
}

static void survey_listed_folders(const char *path, struct node *node, void *context)
{
    struct survey *survey = context;
    const struct node *file = files_find_regular(survey->files, path);
    char *rest;

    (void)node;
    if (!file || !has_suffix(path, ".conf"))
        return;

    char *text = (char *)store_read_all(file).bytes;

    for (char *line = strtok_r(text, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest)) {
        line += strspn(line, " \t");
        line[strcspn(line, "# \t")] = '\0';
        if (line[0] == '/')
            survey_folder(survey, line);
    }
    free(text);
}

/* ld.so bisects a list that falls, and in which digits count as numbers and above letters. */
static int compare_known(const void *left, const void *right)
{
    const char *a = ((const struct known *)right)->name;
    const char *b = ((const struct known *)left)->name;

    while (*a) {
        bool a_is_digit = isdigit((uint8_t)*a);
        bool b_is_digit = isdigit((uint8_t)*b);

        if (a_is_digit != b_is_digit)
            return a_is_digit - b_is_digit;
        if (a_is_digit) {
            unsigned long first = strtoul(a, (char **)&a, 10);
            unsigned long second = strtoul(b, (char **)&b, 10);

            if (first != second)
                return first < second ? -1 : 1;
        } else if (*a++ != *b++) {
            return (uint8_t)a[-1] - (uint8_t)b[-1];
        }
    }
    return -(uint8_t)*b;
}

static struct node *write_cache(const struct survey *survey)
{
    struct library_cache_header header = {.count = survey->count, .byte_order = LITTLE_ENDIAN_MARK};
    struct node *cache = files_new_node(survey->files, MODE_DATA);
    uint32_t offset = sizeof(header) + survey->count * sizeof(struct library_cache_entry);

    memcpy(header.magic, LIBRARY_CACHE_MAGIC, sizeof(header.magic));
    for (size_t i = 0; i < survey->count; i++)
        header.strings_size += strlen(survey->list[i].path) + 1;
    store_append(cache, &header, sizeof(header));
    for (size_t i = 0; i < survey->count; i++) {
        uint32_t end = offset + strlen(survey->list[i].path);
        struct library_cache_entry entry = {.kind = LIBRARY_CACHE_RISCV64,
                                            .name = end - strlen(survey->list[i].name),
                                            .path = offset};

        store_append(cache, &entry, sizeof(entry));
        offset = end + 1;
    }
    for (size_t i = 0; i < survey->count; i++)
        store_append(cache, survey->list[i].path, strlen(survey->list[i].path) + 1);
    return cache;
}

void linker_cache_write(struct files *files)
{
    static const char *const usual[] = {"/usr/local/lib", "/lib/riscv64-linux-gnu", "/lib"};
    static const char lists[] = "/etc/ld.so.conf.d";
    struct survey survey = {.files = files};

    survey_listed_folders("/etc/ld.so.conf", NULL, &survey);
    files_visit(files_find(files, lists), lists, survey_listed_folders, &survey);
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        survey_folder(&survey, usual[i]);
    if (survey.count > 0) {
        qsort(survey.list, survey.count, sizeof(struct known), compare_known);
        files_put(files, "/etc/ld.so.cache", write_cache(&survey));
    }
    for (size_t i = 0; i < survey.count; i++) {
        free(survey.list[i].name);
        free(survey.list[i].path);
    }
    free(survey.list);
}
