/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/bundle/files.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define LINKS_MAX 40

struct walk {
    struct node *root;
    /* Where missing folders come from, or NULL to make none. */
    struct files *maker;
    unsigned links;
    const char *problem;
};

struct node *files_new_node(struct files *files, mode_t mode)
{
    struct node *node = cli_allocate(sizeof(*node));

    node->mode = mode;
    node->made_before = files->made_last;
    return files->made_last = node;
}

struct node *files_new_link(struct files *files, const char *target)
{
    struct node *node = files_new_node(files, MODE_LINK);

    node->target = cli_format("%s", target);
    return node;
}

struct files files_create(void)
{
    struct files files = {0};

    files.root = files_new_node(&files, MODE_FOLDER);
    files.root->parent = files.root;
    return files;
}

void files_free(struct files *files)
{
    for (struct node *node; (node = files->made_last); free(node)) {
        files->made_last = node->made_before;
        for (size_t i = 0; i < node->child_count; i++)
            free(node->children[i].name);
        free(node->children);
        free(node->target);
        free(node->written_as);
    }
}

/* Sets *index to the name's place, or to where it would go. */
static struct node *child_named(const struct node *folder, const char *name, size_t length,
                                size_t *index)
{
    size_t end = folder->child_count;

    for (*index = 0; *index < end;) {
        size_t middle = (*index + end) / 2;
        const char *other = folder->children[middle].name;
        int order = strncmp(name, other, length);

        if (order == 0 && !other[length]) {
            *index = middle;
            return folder->children[middle].node;
        }
        if (order <= 0)
            end = middle;
        else
            *index = middle + 1;
    }
    return NULL;
}

static const char *attach(struct node *folder, const char *name, size_t length, struct node *node)
{
    size_t index;
    size_t count = folder->child_count;

    if (length > NAME_MAX || folder->path_length + 1 + length > FILES_PATH_MAX)
        return "has too long a name";
    if (!child_named(folder, name, length, &index)) {
        /* The room doubles at each power of two. */
        if ((count & (count - 1)) == 0)
            folder->children = realloc(folder->children, (2 * count + 1) * sizeof(struct child));
        if (!folder->children)
            cli_refuse("out of memory; free some and try again");
        memmove(folder->children + index + 1, folder->children + index,
                (count - index) * sizeof(struct child));
        folder->children[index].name = cli_format("%.*s", (int)length, name);
        folder->child_count++;
    }
    folder->children[index].node = node;
    node->parent = folder;
    node->path_length = folder->path_length + 1 + length;
    return NULL;
}

static struct node *step(struct walk *walk, struct node *folder, const char *name, size_t length)
{
    size_t index;

    if (!S_ISDIR(folder->mode)) {
        walk->problem = "lies below something that is not a folder";
        return NULL;
    }
    if (length <= 2 && !memcmp(name, "..", length))
        return length == 2 ? folder->parent : folder;

    struct node *node = child_named(folder, name, length, &index);

    if (node || !walk->maker)
        return node;
    node = files_new_node(walk->maker, MODE_FOLDER);
    walk->problem = attach(folder, name, length, node);
    return walk->problem ? NULL : node;
}

/* Follows each link on the way, and one at the end. */
static struct node *follow(struct walk *walk, struct node *node, const char *path, const char *end)
{
    while (node && path < end) {
        const char *slash = memchr(path, '/', end - path);
        size_t length = (slash ? slash : end) - path;
        struct node *folder = node;

        node = step(walk, folder, path, length);
        path += length + 1;
        if (!node || !S_ISLNK(node->mode))
            continue;
        if (++walk->links > LINKS_MAX) {
            walk->problem = "lies behind a loop of links";
            return NULL;
        }
        node = follow(walk, node->target[0] == '/' ? walk->root : folder, node->target,
                      strchr(node->target, '\0'));
    }
    return node;
}

/* Gives the path's last name, with no slash after it. */
static const char *last_name(const char *path, size_t *length)
{
    const char *end = strchr(path, '\0');

    while (end > path && end[-1] == '/')
        end--;

    const char *slash = memrchr(path, '/', end - path);
    const char *name = slash ? slash + 1 : path;

    *length = end - name;
    return name;
}

struct node *files_find(const struct files *files, const char *path)
{
    return follow(&(struct walk){.root = files->root}, files->root, path, strchr(path, '\0'));
}

struct node *files_find_name(const struct files *files, const char *path)
{
    struct walk walk = {.root = files->root};
    size_t length;
    const char *name = last_name(path, &length);
    struct node *folder = follow(&walk, files->root, path, name);

    return folder ? step(&walk, folder, name, length) : NULL;
}

struct node *files_find_regular(const struct files *files, const char *path)
{
    struct node *node = files_find(files, path);

    return node && S_ISREG(node->mode) ? node : NULL;
}

const char *files_place(struct files *files, const char *path, struct node *node)
{
    struct walk walk = {.root = files->root, .maker = files};
    size_t length;
    const char *name = last_name(path, &length);
    struct node *folder = follow(&walk, files->root, path, name);

    /* The empty name is the folder itself. */
    if (!folder || !step(&walk, folder, "", 0))
        return walk.problem;

    struct node *earlier = files_find(files, path);

    if (S_ISDIR(node->mode) && earlier && S_ISDIR(earlier->mode))
        return NULL;
    if (length <= 2 && !memcmp(name, "..", length))
        return "must be a folder, by its name";
    return attach(folder, name, length, node);
}

void files_put(struct files *files, const char *path, struct node *node)
{
    const char *problem = files_place(files, path, node);

    if (problem)
        cli_refuse("%s in the bundle %s", path, problem);
}

void files_visit(struct node *folder, const char *path, files_visitor *visit, void *context)
{
    for (size_t i = 0; folder && i < folder->child_count; i++) {
        struct child child = folder->children[i];
        char *below = cli_format("%s/%s", path, child.name);

        visit(below, child.node, context);
        files_visit(child.node, below, visit, context);
        free(below);
    }
}

bool has_suffix(const char *text, const char *suffix)
{
    return strlen(text) >= strlen(suffix) && !strcmp(text + strlen(text) - strlen(suffix), suffix);
}
