/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/release1/grants.h"

#include <fcntl.h>
#include <linux/openat2.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sdk/launch/spelling.h"

/* The kernel gives up with EAGAIN when any rename races with a "..". */
#define OPEN_TRIES 16

static size_t count_names(const char *const *names)
{
    size_t count = 0;

    while (names && names[count])
        count++;
    return count;
}

/* Takes over the descriptor. */
static bool add(struct grants *grants, const char *name, int folder, struct dorami_error *error)
{
    struct grant *grant = &grants->list[grants->count++];

    *grant = (struct grant){malloc(PATH_SIZE), folder};
    if (!grant->path)
        return fail_for_memory(error);
    if (!path_join(grant->path, grants->working_folder, name))
        return fail(error, ENAMETOOLONG, "the path of %.200s is too long; move it", name);
    path_normalise(grant->path, grant->path);
    return true;
}

/* The program may know the folder by the name given or by its true one. */
static bool add_folder(struct grants *grants, const char *name, struct dorami_error *error)
{
    char true_name[PATH_SIZE];
    int folder = realpath(name, true_name) ? open(true_name, O_PATH | O_DIRECTORY | O_CLOEXEC) : -1;

    if (folder < 0)
        return fail(error, errno, "--dir %s: %s; name a folder that exists, or a file with --file",
                    name, strerror(errno));
    return add(grants, name, folder, error) &&
           add(grants, true_name, fcntl(folder, F_DUPFD_CLOEXEC, 0), error);
}

bool grants_open(struct grants *grants, const struct dorami_options *options,
                 struct dorami_error *error)
{
    size_t folders = count_names(options->directories);
    size_t files = count_names(options->files);

    if (!getcwd(grants->working_folder, PATH_SIZE))
        return fail(error, errno, "the working folder has no path: %s; change to another",
                    strerror(errno));
    grants->list = calloc(2 * folders + files + 1, sizeof(*grants->list));
    if (!grants->list)
        return fail_for_memory(error);

    bool opened = add(grants, ".", -1, error);

    for (size_t i = 0; i < folders && opened; i++)
        opened = add_folder(grants, options->directories[i], error);
    for (size_t i = 0; i < files && opened; i++)
        opened = add(grants, options->files[i], -1, error);
    return opened;
}

void grants_close(struct grants *grants)
{
    for (size_t i = 0; i < grants->count; i++) {
        free(grants->list[i].path);
        if (grants->list[i].folder >= 0)
            close(grants->list[i].folder);
    }
    free(grants->list);
}

/* The root is the empty prefix. */
static int folder_at(const struct grants *grants, const char *prefix, size_t length)
{
    int found = -EACCES;

    for (const struct grant *grant = grants->list; grant < grants->list + grants->count; grant++) {
        if (strncmp(grant->path, prefix, length) != 0)
            continue;

        const char *rest = grant->path + length;

        if (grant->folder >= 0 && (!rest[0] || (length == 0 && !rest[1])))
            return grant->folder;
        if (!rest[0] || rest[0] == '/')
            found = GRANTS_PASSAGE;
    }
    return found;
}

/* Follows a path as mere text until it enters a grant. The kernel confines the rest. */
static int enter_grant(const struct grants *grants, const char *path, const char **rest)
{
    char prefix[PATH_SIZE + 1];
    size_t length = 0;

    for (;;) {
        path += strspn(path, "/");

        size_t size = strchrnul(path, '/') - path;

        if (size == 2 && path[0] == '.' && path[1] == '.') {
            while (length > 0 && prefix[--length] != '/')
                continue;
        } else if (size != 1 || path[0] != '.') {
            int folder = folder_at(grants, prefix, length);

            if (folder >= 0 || size == 0) {
                *rest = size ? path : ".";
                return folder;
            }
            prefix[length++] = '/';
            memcpy(prefix + length, path, size);
            length += size;
        }
        path += size;
    }
}

static int open_beneath(int folder, const char *path, int flags, mode_t mode)
{
    struct open_how how = {
        .flags = (unsigned)flags | O_CLOEXEC,
        .mode = mode,
        .resolve = RESOLVE_BENEATH | RESOLVE_NO_MAGICLINKS,
    };
    long file;
    int tries = 0;

    do
        file = syscall(SYS_openat2, folder, path, &how, sizeof(how));
    while (file < 0 && errno == EAGAIN && ++tries < OPEN_TRIES);
    if (file >= 0)
        return (int)file;
    return errno == EXDEV ? -EACCES : -errno;
}

int grants_open_path(const struct grants *grants, const char *path, int flags, mode_t mode)
{
    const char *rest;
    int folder = enter_grant(grants, path, &rest);

    return folder < 0 ? folder : open_beneath(folder, rest, flags, mode);
}

int grants_open_parent(const struct grants *grants, const char *path, const char **name)
{
    char parent[PATH_SIZE];
    const char *rest;
    int folder = enter_grant(grants, path, &rest);

    if (folder < 0)
        return folder;

    size_t length = strlen(rest);

    while (length > 0 && rest[length - 1] == '/')
        length--;
    while (length > 0 && rest[length - 1] != '/')
        length--;
    memcpy(parent, rest, length);
    parent[length] = '\0';
    *name = rest + length;
    return open_beneath(folder, length ? parent : ".", O_PATH | O_DIRECTORY, 0);
}
