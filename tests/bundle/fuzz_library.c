/* SPDX-License-Identifier: BSD-2-Clause */
/* Any bytes as a library, as an ld.so.cache, and as an item of a search path. */
#include <stdlib.h>
#include <string.h>

#include "sdk/launch/library_file.h"
#include "sdk/launch/library_place.h"
#include "tests/fuzz/fuzz.h"

static void try_as_place(const char *text, size_t length)
{
    static const struct library_place holder = {"../bin/program", "/opt/bin/program", true};
    struct library_place place;
    char name[PATH_MAX];

    if (!library_place_parse(&place, text, length, &holder) || !library_place_descend(&place, "x"))
        return;
    if (place.in_sysroot && library_place_resolve(name, &place, "/absent") &&
        (strncmp(name, "/absent/", 8) != 0 || strstr(name, "/../")))
        abort();
    library_path_tidy(place.path);
    if (strstr(place.path, "//") || strstr(place.path, "/./") || !strncmp(place.path, "/../", 4))
        abort();
}

static void try_text(const char *text)
{
    if (text)
        try_as_place(text, strlen(text));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct library_file file;

    try_as_place((const char *)data, strnlen((const char *)data, size));
    try_text(library_cache_find(data, size, "libc.so.6"));
    if (library_file_read(&file, data, size) != LIBRARY_USABLE)
        return 0;
    try_text(file.interpreter);
    try_text(file.soname);
    try_text(file.rpath);
    try_text(file.runpath);
    library_file_mentions(&file, "pthread_exit");
    for (size_t position = 0; position < file.entry_count;)
        try_text(library_file_next_needed(&file, &position));
    return 0;
}
