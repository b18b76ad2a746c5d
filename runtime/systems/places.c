/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/systems/places.h"

#include <linux/magic.h>

#include "runtime/files/walk.h"
#include "runtime/kinds/devices.h"
#include "runtime/kinds/stored.h"
#include "runtime/memory/heap.h"
#include "runtime/systems/bundle.h"
#include "runtime/systems/checked.h"
#include "runtime/systems/granted.h"
#include "runtime/systems/memory.h"
#include "runtime/systems/proc.h"
#include "runtime/systems/vault.h"

#define GRANTS_MAX  4096
#define PASSAGE     (TYPE_FOLDER | MODE_ANY_EXECUTE)
#define OPEN_FOLDER (TYPE_FOLDER | 0555)
#define SCRATCH     (TYPE_FOLDER | MODE_STICKY | MODE_PERMISSIONS)

static long refuse(struct entry *folder, const char *name, struct node **found)
{
    (void)folder, (void)name, (void)found;
    return -EACCES;
}

/* Without a bundle, paths are the host's, and those that were not granted are forbidden. */
static const struct node_operations passage_operations = {
    .type = RAMFS_MAGIC, .lookup = refuse, .open = stored_open};
static const struct node_operations measured_operations = {
    .is_measured = true, .type = RAMFS_MAGIC, .open = stored_open};
static const struct node_operations secret_operations = {
    .is_measured = true, .is_secret = true, .type = RAMFS_MAGIC, .open = stored_open};

static void *needed(void *pointer)
{
    if (!pointer)
        machine_exit(ENDED_TOO_LARGE);
    return pointer;
}

static bool has(enum launch_flag flag)
{
    return machine.manifest->flags & flag;
}

static struct node *folder_node(uint32_t mode)
{
    return needed(node_new(sizeof(struct node),
                           has(LAUNCH_BUNDLE) ? &measured_operations : &passage_operations,
                           DEVICE_PLACES, has(LAUNCH_BUNDLE) ? OPEN_FOLDER : mode));
}

static struct entry *fix(struct entry *entry)
{
    for (struct entry *part = entry; part->parent && !part->is_fixed; part = part->parent) {
        part->parent->pinned_children += !part->is_pinned;
        part->holders += !part->is_pinned;
        part->is_pinned = part->is_fixed = true;
    }
    return entry;
}

static struct entry *add_fixed(struct entry *folder, const char *name, struct node *node)
{
    struct entry *entry = needed(entry_new(folder, name, node));

    entry_link(entry, true);
    entry->holders--;
    return fix(entry);
}

/* A link of the bundle is followed. One of the host's becomes the folder that it leads to now. */
static struct entry *enter(struct entry *folder, const char *name, uint32_t mode)
{
    WALK(walk);

    if (text_is_dots(name))
        return name[1] && folder->parent ? folder->parent : folder;

    const struct entry *known = entry_child(folder, name);

    if (known && known->is_fixed)
        return entry_is(known, TYPE_FOLDER) ? (struct entry *)known : NULL;
    if (walk_path(&walk, folder, name, LINK_FOLLOWED) < 0 || !walk.entry ||
        !entry_is(walk.entry, TYPE_FOLDER))
        return add_fixed(folder, name, folder_node(mode));
    if (walk.entry == entry_child(folder, name) ||
        (folder->node->operations->is_measured && !walk.is_steered))
        return fix(walk.entry);
    walk.entry->node->holders++;
    return add_fixed(folder, name, walk.entry->node);
}

/* Follows a path but for its last name, which is left in `name`; or, for NULL, all of it. */
static struct entry *reach(const char *path, char *name, uint32_t mode)
{
    struct entry *folder = *path == '/' ? root_entry : current->process->folders->working;
    char part[NAME_SIZE];

    while (folder && *path) {
        size_t length = 0;

        for (; *path && *path != '/' && length < NAME_SIZE - 1; path++)
            part[length++] = *path;
        part[length] = '\0';
        if (*path && *path != '/')
            return NULL;
        if (!*path && name) {
            memcpy(name, part, length + 1);
            return text_is_dots(name) ? NULL : folder;
        }
        folder = length > 0 ? enter(folder, part, mode) : folder;
        path += *path == '/';
    }
    return name ? NULL : folder;
}

static struct entry *reach_folder(const char *path, uint32_t mode)
{
    struct entry *folder = reach(path, NULL, mode);

    if (!folder)
        machine_exit(ENDED_BY_NAME_CLASH);
    return folder;
}

/* What was fixed in the folder stays. */
static void cover(struct entry *folder, struct node *node)
{
    TREE_EACH (child, &folder->children, 0, struct entry, branch)
        if (!child->is_fixed)
            entry_unlink(child);
    node_release(folder->node);
    folder->node = needed(node);
}

static bool cover_unless_granted(const char *path, struct node *node)
{
    struct entry *folder = reach_folder(path, OPEN_FOLDER);

    if (granted_is(folder->node))
        node_release(node);
    else
        cover(folder, node);
    return !granted_is(folder->node);
}

/* Gives NULL, and leaves the node, if the place is taken and `replaces` is false. */
static struct entry *place(const char *path, struct node *node, uint32_t folder_mode, bool replaces)
{
    char name[NAME_SIZE];
    struct entry *folder = reach(path, name, folder_mode);
    const struct entry *known = folder ? entry_child(folder, name) : NULL;

    return !folder || (known && known->is_fixed && !replaces)
               ? NULL
               : add_fixed(folder, name, needed(node));
}

static void place_grants(const char *measured)
{
    char *place SCOPED(heap_give_at) = needed(heap_take(PATH_SIZE));
    bool is_closed = has(LAUNCH_CLOSED);
    size_t count = is_closed ? machine.manifest->grant_count : GRANTS_MAX;

    for (unsigned i = 0; i < count; i++, measured = is_closed ? text_skip(measured, 1) : NULL) {
        struct node *node;
        long result = granted_root(i, &node, place);

        if (result == -ENOENT && !is_closed)
            return;
        if (result < 0)
            machine_exit(result == -ENOMEM   ? ENDED_TOO_LARGE
                         : result == -ENOENT ? ENDED_BY_LIE
                                             : ENDED_BY_NAME_CLASH);
        cover(reach_folder(is_closed ? measured : place, PASSAGE), node);
    }
}

static void place_system_files(void)
{
    static const struct {
        const char *path;
        enum memory_device device;
        const char *text;
    } devices[] = {
        {"/dev/null", DEVICE_NULL, NULL},       {"/dev/zero", DEVICE_ZERO, NULL},
        {"/dev/full", DEVICE_FULL, NULL},       {"/dev/random", DEVICE_RANDOM, NULL},
        {"/dev/urandom", DEVICE_URANDOM, NULL}, {"/dev/fd", 0, "/proc/self/fd"},
        {"/dev/stdin", 0, "/proc/self/fd/0"},   {"/dev/stdout", 0, "/proc/self/fd/1"},
        {"/dev/stderr", 0, "/proc/self/fd/2"},
    };

    cover_unless_granted("/dev", folder_node(OPEN_FOLDER));
    for (size_t i = 0; i < COUNT_OF(devices); i++)
        place(devices[i].path,
              devices[i].text ? memory_node(TYPE_LINK | MODE_PERMISSIONS, devices[i].text)
                              : device_node(devices[i].device),
              OPEN_FOLDER, true);

    bool is_own = cover_unless_granted("/proc", proc_node(PROC_ROOT, NULL));

    place("/proc/self", proc_node(is_own ? PROC_SELF : PROC_PROCESS, NULL), OPEN_FOLDER, true);
    place("/proc/thread-self", proc_node(is_own ? PROC_OWN_THREAD : PROC_PROCESS, NULL),
          OPEN_FOLDER, true);
    for (const struct proc_file *file = proc_system_files; file->name; file++)
        place(file->name, proc_node(PROC_TEXT, file), OPEN_FOLDER, true);
    for (unsigned i = 0; i < cpu_count; i++)
        enter(reach_folder("/sys/devices/system/cpu", OPEN_FOLDER),
              (const char[]){'c', 'p', 'u', (char)('0' + i), '\0'}, OPEN_FOLDER);
    cover_unless_granted("/tmp", memory_node(SCRATCH, NULL));
    cover_unless_granted("/dev/shm", memory_node(SCRATCH, NULL));
    if (has(LAUNCH_BUNDLE)) {
        cover_unless_granted("/run", memory_node(SCRATCH, NULL));
        cover_unless_granted("/var/tmp", memory_node(SCRATCH, NULL));
    }
}

static void place_vault(const struct places *places)
{
    struct entry *folder = reach_folder(places->vault, PASSAGE);

    if (folder == root_entry)
        machine_exit(ENDED_BY_NAME_CLASH);
    cover(folder, vaulted_root(places->has_new_vault));
}

static struct node *measured_node(const struct places *places, size_t index)
{
    const struct launch_file *file = &places->files[index];
    /* The key and its certificate are the last files. */
    size_t key = machine.manifest->file_count - (has(LAUNCH_TLS) ? LAUNCH_TLS_FILES : 0);
    struct checked_node *checked =
        needed(node_new(sizeof(*checked), index == key ? &secret_operations : &measured_operations,
                        DEVICE_PLACES, TYPE_REGULAR | (file->is_program ? 0555 : 0444)));

    if (file->is_resident)
        checked->node.cache = (struct cache){
            .resident = (const uint8_t *)machine.manifest + file->offset, .size = file->size};
    else
        checked_node_fill(checked, &file_blocks, file->offset / BLOCK_SIZE, file->size);
    return &checked->node;
}

struct entry *places_build(const struct places *places)
{
    struct folders *folders = current->process->folders;
    size_t first = has(LAUNCH_BUNDLE) ? 0 : 1;

    checked_init();
    root_entry =
        needed(entry_new(NULL, "", has(LAUNCH_BUNDLE) ? bundle_root() : folder_node(PASSAGE)));
    folders->root = entry_hold(root_entry);
    folders->working = root_entry;
    place_grants(places->grants);
    folders->working = entry_hold(reach_folder(places->working_folder, PASSAGE));
    place_system_files();
    if (has(LAUNCH_VAULT))
        place_vault(places);

    const char *name = text_skip(places->file_names, first);

    /* The host may name the working folder, and so could make one file stand for another. */
    for (size_t i = first; i < machine.manifest->file_count; i++, name = text_skip(name, 1))
        if (!place(name, measured_node(places, i), PASSAGE, false))
            machine_exit(ENDED_BY_NAME_CLASH);
    if (has(LAUNCH_BUNDLE))
        return NULL;

    struct node *program = measured_node(places, 0);
    struct entry *entry = place(places->file_names, program, PASSAGE, false);

    return entry ? entry : needed(entry_new(root_entry, "program", program));
}

long places_save(void)
{
    caches_write_back();
    return has(LAUNCH_VAULT) ? vaulted_sync_all() : 0;
}
