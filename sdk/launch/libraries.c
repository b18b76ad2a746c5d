/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/libraries.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sdk/launch/library_search.h"

/* glibc opens the unwinder by itself when a program first calls one of these. */
#define UNWINDER "libgcc_s.so.1"
static const char *const unwinding_calls[] = {"pthread_cancel", "pthread_exit", "thrd_exit",
                                              "backtrace"};

/* Like ld.so, takes the last. */
static const char *variable(const char *const *environment, const char *name_and_sign)
{
    const char *value = NULL;

    for (; environment && *environment; environment++)
        if (!strncmp(*environment, name_and_sign, strlen(name_and_sign)))
            value = *environment + strlen(name_and_sign);
    return value;
}

static bool prepare_candidate(struct search *search)
{
    struct object **candidate = &search->objects[search->count];

    if (search->count == OBJECTS_MAX)
        return fail(search->error, E2BIG, "the program needs too many libraries; use a bundle");
    if (!*candidate)
        *candidate = calloc(1, sizeof(**candidate));
    return *candidate || fail_for_memory(search->error);
}

static void accept_candidate(struct search *search, const char *name, const struct object *loader)
{
    struct object *candidate = search->objects[search->count];

    library_path_tidy(candidate->place.path);
    for (size_t i = 0; i < search->count; i++) {
        if (!strcmp(search->objects[i]->place.path, candidate->place.path)) {
            input_close(&candidate->input);
            return;
        }
    }
    /* The same name with $ORIGIN in it can mean another file next time. */
    snprintf(candidate->asked_name, sizeof(candidate->asked_name), "%s",
             strchr(name, '/') ? "" : name);
    candidate->loader = loader;
    search->count++;
}

static bool is_loaded(const struct search *search, const char *name)
{
    if (search->is_musl && !strcmp(name, "libc.so"))
        return true;
    for (size_t i = 0; i < search->count; i++) {
        const struct object *object = search->objects[i];

        if (!strcmp(name, object->asked_name) ||
            (object->file.soname && !strcmp(name, object->file.soname)))
            return true;
    }
    return false;
}

static enum outcome load(struct search *search, const char *name, const struct object *loader)
{
    if (is_loaded(search, name))
        return FOUND;

    enum outcome outcome = prepare_candidate(search) ? search_for(search, name, loader) : FAILED;

    if (outcome == FOUND)
        accept_candidate(search, name, loader);
    return outcome;
}

static bool load_interpreter(struct search *search)
{
    const struct object *program = search->objects[0];
    const char *name = program->file.interpreter;
    struct library_place cache = {.source = "/etc/ld.so.cache", .in_sysroot = true};
    char cache_name[PATH_MAX];
    enum outcome outcome = prepare_candidate(search) ? search_at(search, name, NULL) : FAILED;

    if (outcome == NOT_FOUND)
        return fail(search->error, ENOENT,
                    "%s needs the interpreter %s, which %s lacks; link it with -static, or run it "
                    "from a bundle",
                    program->input.name, name, search->sysroot ? search->sysroot : "this machine");
    if (outcome == FAILED)
        return false;
    accept_candidate(search, name, program);
    search->is_musl = strstr(name, "ld-musl");
    if (library_place_resolve(cache_name, &cache, search->sysroot))
        input_open(&search->cache, cache_name, NULL);
    return true;
}

/* ld.so goes on without one that is missing. */
static bool load_preloads(struct search *search, const char *names)
{
    while (names && *(names += strspn(names, " :"))) {
        char name[PATH_MAX];
        size_t length = strcspn(names, " :");

        snprintf(name, sizeof(name), "%.*s", (int)length, names);
        if (load(search, name, search->objects[0]) == FAILED)
            return false;
        names += length;
    }
    return true;
}

/* Breadth first, from the object at *next on. */
static bool load_needed(struct search *search, size_t *next)
{
    for (; *next < search->count; ++*next) {
        const struct object *loader = search->objects[*next];
        const char *name;

        for (size_t position = 0; (name = library_file_next_needed(&loader->file, &position));) {
            enum outcome outcome = load(search, name, loader);

            if (outcome == NOT_FOUND)
                failure_describe(search->error, ENOENT,
                                 "%s needs %s, which is in none of the folders that ld.so "
                                 "searches; name its folder with --env LD_LIBRARY_PATH=FOLDER",
                                 loader->input.name, name);
            if (outcome != FOUND)
                return false;
        }
    }
    return true;
}

static bool needs_unwinder(const struct search *search)
{
    for (size_t i = 0; i < search->count && !search->is_musl; i++) {
        const struct library_file *file = &search->objects[i]->file;

        if (file->soname && !strcmp(file->soname, "libc.so.6"))
            continue;
        for (size_t j = 0; j < sizeof(unwinding_calls) / sizeof(unwinding_calls[0]); j++)
            if (library_file_mentions(file, unwinding_calls[j]))
                return true;
    }
    return false;
}

static bool open_program(struct search *search, const char *name)
{
    if (!prepare_candidate(search))
        return false;

    struct object *program = search->objects[search->count++];

    if (!input_open(&program->input, name, search->error))
        return false;
    if (library_file_read(&program->file, program->input.bytes, program->input.size) !=
        LIBRARY_USABLE)
        program->file.interpreter = NULL;
    snprintf(program->place.path, PATH_MAX, "%s", name);
    /* Linux gives ld.so the program's name with its links followed. */
    return !program->file.interpreter || realpath(name, program->place.source) ||
           fail(search->error, errno, "cannot find the folder of %s: %s", name, strerror(errno));
}

static bool load_all(struct search *search, const char *const *environment)
{
    /* It has no search path of its own. */
    const struct object c_library = {.loader = search->objects[0]};
    size_t next = 0;

    search->library_path = variable(environment, "LD_LIBRARY_PATH=");
    if (!load_interpreter(search) || !load_preloads(search, variable(environment, "LD_PRELOAD=")) ||
        !load_needed(search, &next))
        return false;
    if (needs_unwinder(search) && load(search, UNWINDER, &c_library) == FAILED)
        return false;
    return load_needed(search, &next);
}

static bool copy_list(struct libraries *libraries, const struct search *search)
{
    libraries->list = calloc(search->count, sizeof(struct library));
    if (!libraries->list)
        return fail_for_memory(search->error);
    for (size_t i = 1; i < search->count; i++) {
        struct library *library = &libraries->list[libraries->count++];

        library->path = strdup(search->objects[i]->place.path);
        library->source = strdup(search->objects[i]->real_name);
        if (!library->path || !library->source)
            return fail_for_memory(search->error);
    }
    return true;
}

bool libraries_find(struct libraries *libraries, const char *program,
                    const char *const *environment, const char *sysroot, struct dorami_error *error)
{
    struct search search = {.sysroot = sysroot, .error = error};

    *libraries = (struct libraries){0};

    bool found = open_program(&search, program) &&
                 (!search.objects[0]->file.interpreter ||
                  (load_all(&search, environment) && copy_list(libraries, &search)));

    input_close(&search.cache);
    for (size_t i = 0; i < search.count; i++)
        input_close(&search.objects[i]->input);
    for (size_t i = 0; i <= search.count; i++)
        free(search.objects[i]);
    return found;
}

void libraries_free(struct libraries *libraries)
{
    for (size_t i = 0; i < libraries->count; i++) {
        free(libraries->list[i].path);
        free(libraries->list[i].source);
    }
    free(libraries->list);
    *libraries = (struct libraries){0};
}
