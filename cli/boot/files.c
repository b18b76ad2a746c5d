/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/files.h"

#include <elf.h>
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/boot/handover.h"
#include "cli/boot/initramfs.h"
#include "cli/boot/made.h"
#include "cli/image/file.h"
#include "lib/layout.h"

#define KERNEL_SIZE_MAX (1024 * MIB)
#define TREE_SIZE_MAX   MIB
#define TREE_MAGIC      "\xD0\x0D\xFE\xED"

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

static bool holds_at(struct blob file, size_t offset, const char *text)
{
    return file.size >= offset + strlen(text) && !memcmp(file.bytes + offset, text, strlen(text));
}

static bool is_text(struct blob file)
{
    for (size_t i = 0; i < file.size; i++)
        if (file.bytes[i] < '\t')
            return false;
    return true;
}

static bool lies_within(struct blob file, uint64_t offset, uint64_t size)
{
    return offset <= file.size && size <= file.size - offset;
}

/* QEMU loads an ELF where it was linked, and the previous stage jumps to its lowest address. */
static void check_elf(const char *path, struct blob file, struct range room, const char *remedy)
{
    const Elf64_Ehdr *header = (const Elf64_Ehdr *)file.bytes;

    if (file.size < sizeof(*header))
        cli_refuse("%s is cut short; build or copy it again", path);
    if (header->e_machine != EM_RISCV)
        cli_refuse("%s is for another architecture; build it for riscv64", path);
    if (header->e_ident[EI_CLASS] != ELFCLASS64)
        cli_refuse("%s is 32-bit; build it for riscv64", path);
    if (header->e_phnum == 0)
        cli_refuse("%s has nothing to load; link it first", path);
    if (!lies_within(file, header->e_phoff, header->e_phnum * sizeof(Elf64_Phdr)))
        cli_refuse("%s is cut short; build or copy it again", path);
    for (size_t i = 0; i < header->e_phnum; i++) {
        Elf64_Phdr segment;

        memcpy(&segment, file.bytes + header->e_phoff + i * sizeof(segment), sizeof(segment));
        if (segment.p_type != PT_LOAD || segment.p_memsz == 0)
            continue;
        if (!lies_within(file, segment.p_offset, segment.p_filesz))
            cli_refuse("%s is cut short; build or copy it again", path);
        if (segment.p_paddr < room.base || segment.p_memsz > room.size ||
            segment.p_paddr - room.base > room.size - segment.p_memsz)
            cli_refuse("%s is an ELF that loads at 0x%lx, outside 0x%lx-0x%lx; %s", path,
                       segment.p_paddr, room.base, room.base + room.size, remedy);
    }
}

static void check_plain_firmware(const char *path, struct blob file, uint64_t window)
{
    static const uint8_t mret[] = {0x73, 0x00, 0x20, 0x30};
    static const char remedy[] = "give an image from 'dorami pack', or OpenSBI's fw_dynamic.bin";
    const char *foreign = cli_describe_foreign(file);

    if (foreign)
        cli_refuse("%s is %s; %s", path, foreign, remedy);
    if (holds_at(file, 0, ELFMAG))
        check_elf(path, file, (struct range){window, WINDOW_SIZE}, remedy);
    else if (!memmem(file.bytes, file.size, mret, sizeof(mret)))
        cli_refuse("%s is neither a DORAMI image nor RISC-V firmware; %s", path, remedy);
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

/* Gives the memory that it takes. */
static uint64_t check_raw_kernel(const char *path, struct blob file, uint64_t room)
{
    static const char remedy[] = "give an uncompressed riscv64 kernel image or ELF";
    const char *foreign = cli_describe_foreign(file);
    uint64_t size = file.size;

    if (image_file_has_magic(file))
        cli_refuse("%s is a DORAMI image; give it with --image", path);
    /* An SPL given as the image reads a FIT from where the kernel lies. */
    if (holds_at(file, 0, TREE_MAGIC))
        foreign = NULL;
    if (holds_at(file, 56, "RSC\x05"))
        memcpy(&size, file.bytes + 16, sizeof(size));
    else if (foreign || is_text(file))
        cli_refuse("%s is %s; %s", path, foreign ? foreign : "text", remedy);
    else if (file.size < 4 || (file.bytes[0] == 0 && file.bytes[1] == 0))
        cli_refuse("%s does not start with an instruction; %s", path, remedy);
    if (size > room)
        cli_refuse("%s does not fit in the machine; raise --memory", path);
    /* The size in Linux's header counts its zeroed data too, which is far less than half. */
    if (size / 2 > file.size)
        cli_refuse("%s is cut short; build or copy it again", path);
    return size;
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
    files->kernel_is_elf = holds_at(file, 0, ELFMAG);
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

static void check_tree(const char *path)
{
    struct blob file = map_file(path, TREE_SIZE_MAX);
    const uint32_t *words = (const uint32_t *)file.bytes;
    const char *foreign = cli_describe_foreign(file);

    if (file.size < 8 || !holds_at(file, 0, TREE_MAGIC))
        cli_refuse("%s is %s; make a binary device tree with 'dtc -O dtb'", path,
                   foreign ? foreign : "not a binary device tree");
    if (be32toh(words[1]) > file.size)
        cli_refuse("%s is cut short; build or copy it again", path);
    munmap(file.bytes, file.size);
}

struct boot_files files_prepare(const struct request *request)
{
    struct boot_files files = {.tree = request->tree};

    prepare_image(&files, request);
    prepare_kernel(&files, request);
    if (request->tree)
        check_tree(request->tree);
    else if (request->board->default_tree)
        files.tree = made_seeded_tree(cli_data_path(request->board->default_tree));
    handover_prepare(&files, request);
    if (request->with_agent)
        files.initramfs = initramfs_build(request);
    return files;
}
