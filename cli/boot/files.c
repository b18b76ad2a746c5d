/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/adapter/elf.h"
#include "cli/boot/check.h"
#include "cli/boot/handover.h"
#include "cli/boot/initramfs.h"
#include "cli/boot/made.h"
#include "cli/image/file.h"
#include "lib/layout.h"

#define KERNEL_SIZE_MAX (1024 * MIB)
#define TREE_SIZE_MAX   MIB

int memory_file_create(void)
{
    int file = memfd_create("dorami", 0);

    if (file < 0)
        cli_refuse("cannot create a file in memory: %s", strerror(errno));
    return file;
}

void memory_file_append(int file, const void *bytes, size_t size)
{
    if (!cli_write_all(file, bytes, size))
        cli_refuse("cannot fill a file in memory: %s; free some memory", strerror(errno));
}

char *memory_file_path(int file)
{
    return cli_format("/proc/self/fd/%d", file);
}

static struct blob map_file(const char *path, size_t limit)
{
    struct blob blob;
    int file = cli_open_file(&blob.size, path, limit);

    blob.bytes = mmap(NULL, blob.size, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
    if (blob.bytes == MAP_FAILED)
        cli_refuse("cannot read %s: %s", path, strerror(errno));
    close(file);
    return blob;
}

static void set_pool(struct image_header *header, uint64_t size)
{
    header->pool_size = size;
    if (header->checksum != 0)
        header->checksum = image_checksum(header);
}

static void prepare_image(struct boot_files *files, const struct request *request)
{
    const char *path =
        request->image ? request->image : cli_data_path(request->board->default_image);
    struct blob file = cli_read_file(path, WINDOW_SIZE);

    if (image_file_has_magic(file)) {
        files->header = image_file_open(path, file);
        if (request->pool == IMAGE_NO_POOL && !image_find_settings(files->header))
            cli_refuse("--pool 0: %s is release 1's, which needs a pool; pack it again", path);
        if (request->pool)
            set_pool((struct image_header *)file.bytes, request->pool);
    } else {
        image_file_refuse_damaged_start(path, file);
        check_plain_firmware(path, file, request->board->window);
        if (request->pool)
            cli_refuse("--pool: %s is plain firmware, which has no pool; leave it out", path);
    }

    if (request->keystone && (!files->header || files->header->pool_size == IMAGE_NO_POOL))
        cli_refuse("--keystone: its enclaves lie in the pool, and %s; leave the option out to "
                   "load Keystone's own driver",
                   files->header ? "this machine has none" : "plain firmware has none");

    int copy = memory_file_create();

    memory_file_append(copy, file.bytes, file.size);
    files->image = memory_file_path(copy);
}

static void prepare_kernel(struct boot_files *files, const struct request *request)
{
    const char *path = request->kernel ? request->kernel : cli_data_path("deps/Image");
    struct blob file = map_file(path, KERNEL_SIZE_MAX);
    const struct board *board = request->board;
    uint64_t usual = board->window + WINDOW_SIZE;
    uint64_t start = files->header ? usual : board->window;
    uint64_t end = board->ram_start + request->memory;

    files->kernel = path;
    files->kernel_is_elf = elf_has_magic(file);
    if (files->kernel_is_elf) {
        char *remedy =
            cli_format("link a kernel at 0x%lx, or run a Linux program with --add", usual);

        check_elf(path, file, (struct range){start, end - start}, remedy);
        free(remedy);
    } else if (check_raw_kernel(path, file, end - usual) > board->kernel_room &&
               board->kernel_room != 0) {
        files->kernel = made_kernel_elf(file, board->spare_kernel);
    }
    munmap(file.bytes, file.size);
}

struct boot_files files_prepare(const struct request *request)
{
    struct boot_files files = {.tree = request->tree};

    prepare_image(&files, request);
    prepare_kernel(&files, request);
    if (request->tree)
        check_tree(request->tree, map_file(request->tree, TREE_SIZE_MAX));
    else if (request->board->default_tree)
        files.tree = made_seeded_tree(cli_data_path(request->board->default_tree));
    handover_prepare(&files, request);
    files.added = added_collect(request);
    if (request->with_agent)
        files.initramfs = initramfs_build(&files.added);
    return files;
}
