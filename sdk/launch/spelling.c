/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/spelling.h"

#include <string.h>

bool path_join(char *to, const char *folder, const char *name)
{
    size_t folder_size = name[0] == '/' ? 0 : strlen(folder) + 1;
    size_t name_size = strlen(name) + 1;

    if (folder_size + name_size > PATH_MAX)
        return false;
    if (folder_size > 0) {
        memcpy(to, folder, folder_size);
        to[folder_size - 1] = '/';
    }
    memcpy(to + folder_size, name, name_size);
    return true;
}

/* The output never overtakes the input, so the two may be the same. */
void path_normalise(char *to, const char *path)
{
    size_t length = 0;

    while (*path) {
        size_t size = 0;

        while (*path == '/')
            path++;
        while (path[size] && path[size] != '/')
            size++;
        if (size == 2 && path[0] == '.' && path[1] == '.') {
            while (length > 0 && to[--length] != '/')
                continue;
        } else if (size > 1 || (size == 1 && path[0] != '.')) {
            to[length++] = '/';
            for (size_t i = 0; i < size; i++)
                to[length++] = path[i];
        }
        path += size;
    }
    if (length == 0)
        to[length++] = '/';
    to[length] = '\0';
}
