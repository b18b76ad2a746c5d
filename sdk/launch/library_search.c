/* SPDX-License-Identifier: BSD-2-Clause */
/* The order of the search is that of ld.so(8). */
#include "sdk/launch/library_search.h"

#include <string.h>

/* Debian's, then those of other distributions. */
#define GLIBC_FOLDERS                                                                              \
    "/lib/riscv64-linux-gnu:/usr/lib/riscv64-linux-gnu:/lib64/lp64d:/usr/lib64/lp64d:/lib:/usr/"   \
    "lib"
#define MUSL_FOLDERS "/lib:/usr/local/lib:/usr/lib"

/* Opens the file at the candidate's place. */
static enum outcome try_candidate(struct search *search)
{
    struct object *candidate = search->objects[search->count];

    if (!library_place_resolve(candidate->real_name, &candidate->place, search->sysroot) ||
        !input_open(&candidate->input, candidate->real_name, NULL))
        return NOT_FOUND;

    enum library_kind kind =
        library_file_read(&candidate->file, candidate->input.bytes, candidate->input.size);

    if (kind == LIBRARY_USABLE && candidate->file.float_abi == search->objects[0]->file.float_abi)
        return FOUND;
    input_close(&candidate->input);
    if (kind != LIBRARY_DAMAGED)
        return NOT_FOUND;
    failure_describe(search->error, ELIBBAD, "%s is damaged, or no library; copy or build it again",
                     candidate->real_name);
    return FAILED;
}

enum outcome search_at(struct search *search, const char *path, const struct object *holder)
{
    struct library_place *place = &search->objects[search->count]->place;

    return library_place_parse(place, path, strlen(path), holder ? &holder->place : NULL)
               ? try_candidate(search)
               : NOT_FOUND;
}

static enum outcome try_folders(struct search *search, const char *name, const char *folders,
                                const struct object *holder)
{
    struct library_place *place = &search->objects[search->count]->place;
    const char *separators = folders == search->library_path ? ":;" : ":";
    enum outcome outcome = NOT_FOUND;

    if (!folders || !*folders)
        return NOT_FOUND;
    do {
        size_t length = strcspn(folders, separators);

        if (library_place_parse(place, folders, length, &holder->place) &&
            library_place_descend(place, name))
            outcome = try_candidate(search);
        folders += length;
    } while (outcome == NOT_FOUND && *folders++);
    return outcome;
}

/*
 * The enclave has no ld.so.cache. So a library that only the cache leads to is shown beside the C
 * library, where ld.so looks anyway.
 */
static enum outcome try_cache(struct search *search, const char *name)
{
    struct object *candidate = search->objects[search->count];
    const char *path = library_cache_find(search->cache.bytes, search->cache.size, name);
    struct library_place shown;

    if (!path || try_folders(search, "libc.so.6", GLIBC_FOLDERS, search->objects[0]) != FOUND)
        return NOT_FOUND;
    input_close(&candidate->input);
    shown = candidate->place;
    *strrchr(shown.path, '/') = '\0';

    enum outcome outcome =
        library_place_descend(&shown, name) ? search_at(search, path, NULL) : NOT_FOUND;

    memcpy(candidate->place.path, shown.path, sizeof(shown.path));
    return outcome;
}

/* Whether a machine has a cache must not change where an ordinary library is shown. */
static bool cache_leads_elsewhere(const struct search *search, const char *name)
{
    const char *path = library_cache_find(search->cache.bytes, search->cache.size, name);
    const char *slash = path ? strrchr(path, '/') : NULL;

    for (const char *folder = GLIBC_FOLDERS; slash && *folder; folder += *folder == ':') {
        size_t length = strcspn(folder, ":");

        if (length == (size_t)(slash - path) && !memcmp(folder, path, length))
            return false;
        folder += length;
    }
    return slash && !search->is_musl;
}

enum outcome search_for(struct search *search, const char *name, const struct object *loader)
{
    const struct object *program = search->objects[0];
    enum outcome outcome = NOT_FOUND;

    if (strchr(name, '/'))
        return search_at(search, name, loader);
    if (!loader->file.runpath && !search->is_musl)
        for (const struct object *up = loader; up && !outcome; up = up->loader)
            outcome = try_folders(search, name, up->file.rpath, up);
    if (!outcome)
        outcome = try_folders(search, name, search->library_path, program);
    /* musl inherits both kinds of path, and looks at them second. */
    for (const struct object *up = loader; up && !outcome; up = search->is_musl ? up->loader : NULL)
        outcome =
            try_folders(search, name,
                        search->is_musl && up->file.rpath ? up->file.rpath : up->file.runpath, up);
    if (outcome || loader->file.shuns_default_folders)
        return outcome;
    if (cache_leads_elsewhere(search, name))
        outcome = try_cache(search, name);
    if (!outcome)
        outcome =
            try_folders(search, name, search->is_musl ? MUSL_FOLDERS : GLIBC_FOLDERS, program);
    return outcome;
}
