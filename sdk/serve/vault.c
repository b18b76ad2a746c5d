/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The folder of a vault, which holds one file. A new one has another name until the enclave has
 * made it whole, so that a file which is too short is always a damaged vault.
 */
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sdk/serve/host.h"

#define NAME       "vault"
#define NEW_NAME   "vault.new"
#define FILE_FLAGS (O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK)

static bool holds_other_files(const char *path)
{
    DIR *folder = opendir(path);
    bool found = false;

    for (const struct dirent *entry; folder && !found && (entry = readdir(folder));)
        found = entry->d_name[0] != '.' && strcmp(entry->d_name, NEW_NAME) != 0 &&
                strcmp(entry->d_name, "lost+found") != 0;
    if (folder)
        closedir(folder);
    return found;
}

/* Gives 0 or an errno. */
static int lock(int file)
{
    return flock(file, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
}

static bool refuse_unlocked(int cause, const char *path, struct dorami_error *error)
{
    if (cause == EWOULDBLOCK)
        return fail(error, EBUSY, "the vault %s is in use by another enclave; end that one first",
                    path);
    return fail(error, cause, "cannot lock the vault %s: %s; keep it on a file system with locks",
                path, strerror(cause));
}

bool vault_folder_open(struct host *host, const char *path, struct dorami_error *error)
{
    struct stat status;

    if ((mkdir(path, S_IRWXU) != 0 && errno != EEXIST) ||
        (host->vault_folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        return fail(error, errno, "--vault %s: %s; name a folder, or a place for a new one", path,
                    strerror(errno));

    /* Some file systems lock only files, and this lock covers a file that is not there yet. */
    int of_folder = lock(host->vault_folder);

    if (of_folder == EWOULDBLOCK)
        return refuse_unlocked(of_folder, path, error);

    bool is_new =
        fstatat(host->vault_folder, NAME, &status, AT_SYMLINK_NOFOLLOW) != 0 && errno == ENOENT;

    if (is_new && holds_other_files(path))
        return fail(error, ENOTEMPTY,
                    "--vault %s holds files but no vault; name a new or an empty folder", path);

    int file = is_new ? openat(host->vault_folder, NEW_NAME,
                               FILE_FLAGS | O_CREAT | O_TRUNC | O_NOFOLLOW, S_IRUSR | S_IWUSR)
                      : openat(host->vault_folder, NAME, FILE_FLAGS);

    if (file < 0)
        return fail(error, errno, "cannot open the vault in %s: %s; it must be writable", path,
                    strerror(errno));
    slot_fill(host, SLOT_VAULT, file, SLOT_INHERITED);
    host->greeting.has_new_vault = is_new;

    int of_file = lock(file);

    return of_file == 0 || (of_folder == 0 && of_file != EWOULDBLOCK) ||
           refuse_unlocked(of_file, path, error);
}

long vault_folder_keep(const struct host *host)
{
    int folder = host->vault_folder;

    if (!host->greeting.has_new_vault || renameat(folder, NEW_NAME, folder, NAME) != 0 ||
        fsync(folder) != 0)
        return errno == ENOSPC ? -ENOSPC : -EIO;

    /* The folder may be new as well. Its parent need not be readable. */
    int parent = openat(folder, "..", O_RDONLY | O_CLOEXEC);

    if (parent >= 0) {
        fsync(parent);
        close(parent);
    }
    return 0;
}
