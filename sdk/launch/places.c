/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/places.h"

#include <stdlib.h>
#include <string.h>

#include "sdk/launch/spelling.h"

static bool has_relative(const char *const *names)
{
    while (names && *names && **names == '/')
        names++;
    return names && *names;
}

/* A relative name in "/" could hide a part of the bundle, and "." all of it. No one's home
 * will do, since programs run what they find there. */
const char *places_working_folder(const struct dorami_options *options)
{
    return options->root && !has_relative(options->directories) && !has_relative(options->files) &&
                   !has_relative((const char *[]){options->vault, NULL})
               ? "/"
               : "/work";
}

static bool add(struct launch_image *image, const char *name, const char *path,
                const char *working_folder, struct dorami_error *error)
{
    char place[PATH_MAX];

    if (!path_join(place, working_folder, path))
        return fail(error, ENAMETOOLONG, "the path of %.200s is too long; move it", name);
    path_normalise(place, place);
    for (size_t i = 0; i < image->grant_count; i++)
        if (strcmp(image->grants[i].place, place) == 0)
            return true;

    char *copy = strdup(place);

    if (copy)
        image->grants[image->grant_count++] = (struct grant_place){name, copy};
    return copy || fail_for_memory(error);
}

static int compare(const void *left, const void *right)
{
    return strcmp(((const struct grant_place *)left)->place,
                  ((const struct grant_place *)right)->place);
}

bool places_of_grants(struct launch_image *image, const struct dorami_options *options,
                      const char *working_folder, bool true_names, struct dorami_error *error)
{
    const char *const *names = options->directories;
    char true_name[PATH_MAX];
    size_t count = 0;

    while (names && names[count])
        count++;
    image->grant_count = 0;
    image->grants = calloc(2 * count + 1, sizeof(*image->grants));
    if (!image->grants)
        return fail_for_memory(error);
    for (size_t i = 0; i < count; i++)
        if (!add(image, names[i], names[i], working_folder, error) ||
            (true_names && realpath(names[i], true_name) &&
             !add(image, names[i], true_name, working_folder, error)))
            return false;
    qsort(image->grants, image->grant_count, sizeof(*image->grants), compare);
    if (options->root && image->grant_count > 0 && strcmp(image->grants[0].place, "/") == 0)
        return fail(error, EINVAL, "--dir %s would hide the whole bundle; grant a folder below it",
                    image->grants[0].name);
    return true;
}

bool places_of_vault(char place[PATH_MAX], const struct launch_image *image,
                     const struct dorami_options *options, struct dorami_error *error)
{
    if (!path_join(place, places_working_folder(options), options->vault))
        return fail(error, ENAMETOOLONG, "the path of %.200s is too long; move it", options->vault);
    path_normalise(place, place);
    if (!*options->vault || strcmp(place, "/") == 0)
        return fail(error, EINVAL, "--vault '%s' would hide all files; name a folder of its own",
                    options->vault);
    for (size_t i = 0; i < image->grant_count; i++)
        if (strcmp(image->grants[i].place, place) == 0)
            return fail(error, EINVAL, "%s is both a --dir and the --vault; leave one out",
                        options->vault);
    return true;
}
