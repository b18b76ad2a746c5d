/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Reads "--install LINK NAME PATH PRIORITY" and the "--slave LINK NAME PATH" after it, where a
 * script spells them out. Words that a shell would have to work out are passed over.
 */
#include <stdlib.h>
#include <string.h>

#include "cli/bundle/debian.h"

#define SEPARATORS " \t\n\\\"';"

struct alternative {
    char *link;
    char *path;
    long priority;
    /* The --install that it belongs to, which may be itself. */
    const struct alternative *leader;
    struct alternative *next;
};

static struct alternative *alternatives;

static bool is_plain_path(const char *word)
{
    return word && word[0] == '/' && !strpbrk(word, "$`*");
}

static struct alternative *read_link(char **rest)
{
    const char *link = strtok_r(NULL, SEPARATORS, rest);
    const char *name = strtok_r(NULL, SEPARATORS, rest);
    const char *path = strtok_r(NULL, SEPARATORS, rest);

    if (!is_plain_path(link) || !name || !is_plain_path(path))
        return NULL;

    struct alternative *alternative = cli_allocate(sizeof(*alternative));

    alternative->link = cli_format("%s", link);
    alternative->path = cli_format("%s", path);
    alternative->leader = alternative;
    alternative->next = alternatives;
    return alternatives = alternative;
}

static void blank_comments(char *script)
{
    for (char *line = script; *(line += strspn(line, " \t\n")); line += strcspn(line, "\n"))
        if (*line == '#')
            memset(line, ' ', strcspn(line, "\n"));
}

void alternatives_read(char *script)
{
    struct alternative *leader = NULL;
    char *rest;

    if (!strstr(script, "update-alternatives"))
        return;
    blank_comments(script);
    for (const char *word = strtok_r(script, SEPARATORS, &rest); word;
         word = strtok_r(NULL, SEPARATORS, &rest)) {
        if (!strcmp(word, "--install")) {
            leader = read_link(&rest);

            const char *priority = strtok_r(NULL, SEPARATORS, &rest);

            if (leader && priority)
                leader->priority = strtol(priority, NULL, 10);
        } else if (!strcmp(word, "--slave") && leader) {
            struct alternative *follower = read_link(&rest);

            if (follower)
                follower->leader = leader;
        }
    }
}

/* Of equals, the one from the first package wins, and that is the last in the list. */
static const struct alternative *winner(const struct files *files, const char *link)
{
    const struct alternative *best = NULL;

    for (const struct alternative *other = alternatives; other; other = other->next)
        if (other->leader == other && !strcmp(other->link, link) &&
            files_find(files, other->path) && (!best || other->priority >= best->priority))
            best = other;
    return best;
}

void alternatives_link(struct files *files)
{
    for (const struct alternative *each = alternatives; each; each = each->next)
        if (winner(files, each->leader->link) == each->leader && files_find(files, each->path) &&
            !files_find_name(files, each->link))
            files_put(files, each->link, files_new_link(files, each->path));
}
