/* SPDX-License-Identifier: BSD-2-Clause */
/* Finding one library, for libraries.c. */
#ifndef SDK_LAUNCH_LIBRARY_SEARCH_H
#define SDK_LAUNCH_LIBRARY_SEARCH_H

#include "sdk/launch/input.h"
#include "sdk/launch/library_file.h"
#include "sdk/launch/library_place.h"

#define OBJECTS_MAX 1024

struct object {
    struct library_place place;
    char real_name[PATH_MAX];
    /* The name that it was first asked for by. */
    char asked_name[NAME_MAX + 1];
    struct input input;
    struct library_file file;
    const struct object *loader;
};

struct search {
    const char *sysroot;
    const char *library_path;
    bool is_musl;
    struct input cache;
    struct dorami_error *error;
    /* The program, the interpreter and the libraries; then the candidate for the next. */
    size_t count;
    struct object *objects[OBJECTS_MAX + 1];
};

enum outcome {
    NOT_FOUND,
    FOUND,
    FAILED
};

/* Both fill in the candidate, and leave its input open if they find it. `holder` may be NULL. */
enum outcome search_at(struct search *search, const char *path, const struct object *holder);
enum outcome search_for(struct search *search, const char *name, const struct object *loader);

#endif
