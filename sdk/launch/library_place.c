/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/library_place.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

#define LINKS_MAX 40
/* What Debian's ld.so puts for $LIB. */
#define LIB_FOLDER "lib/riscv64-linux-gnu"

static bool append(char text[PATH_MAX], const char *more, size_t length)
{
    size_t used = strlen(text);

    if (length >= PATH_MAX - used)
        return false;
    memcpy(text + used, more, length);
    text[used + length] = '\0';
    return true;
}

static bool append_to_both(struct library_place *place, const char *more, size_t length)
{
    return append(place->path, more, length) && append(place->source, more, length);
}

static bool append_folder_of(char text[PATH_MAX], const char *file)
{
    const char *slash = strrchr(file, '/');

    return slash ? append(text, file, slash == file ? 1 : slash - file) : append(text, ".", 1);
}

/* The length of $NAME or ${NAME} at the start of the text, or 0. */
static size_t variable_length(const char *text, size_t length, const char *name)
{
    size_t size = strlen(name);

    if (length >= size + 3 && !memcmp(text, "${", 2) && !memcmp(text + 2, name, size))
        return text[size + 2] == '}' ? size + 3 : 0;
    if (length < size + 1 || text[0] != '$' || memcmp(text + 1, name, size) != 0)
        return 0;

    bool goes_on =
        length > size + 1 && (isalnum((unsigned char)text[size + 1]) || text[size + 1] == '_');

    return goes_on ? 0 : size + 1;
}

bool library_place_parse(struct library_place *place, const char *text, size_t length,
                         const struct library_place *holder)
{
    bool fits = true;

    place->path[0] = place->source[0] = '\0';
    place->in_sysroot = length > 0 && text[0] == '/';
    if (length == 0)
        return append_to_both(place, ".", 1);
    if (!holder)
        return append_to_both(place, text, length);
    for (size_t done = 0; done < length && fits;) {
        size_t origin = variable_length(text + done, length - done, "ORIGIN");
        size_t lib = variable_length(text + done, length - done, "LIB");

        /* Linux names no platform on RISC-V, so ld.so drops such an item. */
        if (variable_length(text + done, length - done, "PLATFORM"))
            return false;
        if (origin && done == 0)
            place->in_sysroot = holder->in_sysroot;
        if (origin)
            fits = append_folder_of(place->path, holder->path) &&
                   append_folder_of(place->source, holder->source);
        else if (lib)
            fits = append_to_both(place, LIB_FOLDER, strlen(LIB_FOLDER));
        else
            fits = append_to_both(place, text + done, 1);
        done += origin + lib ? origin + lib : 1;
    }
    return fits;
}

bool library_place_descend(struct library_place *place, const char *name)
{
    return append_to_both(place, "/", 1) && append_to_both(place, name, strlen(name));
}

bool library_place_resolve(char name[PATH_MAX], const struct library_place *place,
                           const char *sysroot)
{
    char rest[PATH_MAX] = "";
    unsigned links = 0;

    name[0] = '\0';
    if (!place->in_sysroot || !sysroot)
        return append(name, place->source, strlen(place->source));
    if (!append(name, sysroot, strlen(sysroot)))
        return false;
    append(rest, place->source, strlen(place->source));
    for (const char *part = rest; *(part += strspn(part, "/"));) {
        char target[PATH_MAX] = "";
        size_t length = strcspn(part, "/");
        size_t folder_end = strlen(name);

        if (length == 2 && !memcmp(part, "..", 2)) {
            if (folder_end > strlen(sysroot))
                *strrchr(name, '/') = '\0';
        } else if (length != 1 || part[0] != '.') {
            if (!append(name, "/", 1) || !append(name, part, length))
                return false;
            if (readlink(name, target, sizeof(target) - 1) < 0)
                target[0] = '\0';
        }
        part += length;
        if (!target[0])
            continue;
        if (++links > LINKS_MAX || !append(target, part, strlen(part)))
            return false;
        name[target[0] == '/' ? strlen(sysroot) : folder_end] = '\0';
        part = memcpy(rest, target, sizeof(rest));
    }
    return true;
}

void library_path_tidy(char *path)
{
    char *start = path + (path[0] == '/');
    char *end = start;
    size_t depth = 0;

    for (const char *part = start; *(part += strspn(part, "/"));) {
        size_t length = strcspn(part, "/");
        bool is_up = length == 2 && !memcmp(part, "..", 2);

        if (is_up && depth > 0) {
            char *slash = memrchr(start, '/', end - start);

            end = slash ? slash : start;
            depth--;
        } else if (is_up ? start == path : length != 1 || part[0] != '.') {
            if (end != start)
                *end++ = '/';
            end = (char *)memmove(end, part, length) + length;
            depth += !is_up;
        }
        part += length;
    }
    *end = '\0';
}
