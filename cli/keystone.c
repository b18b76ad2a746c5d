/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/keystone.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/adapter/elf.h"
#include "lib/crypto/sha3.h"
#include "lib/layout.h"

#define FILE_LIMIT (1UL << 30)

/* As Keystone's build names them. */
#define RUNTIME_NAME "eyrie-rt"
#define LOADER_NAME  "loader.bin"

#define ECALL           0x00000073U
#define LOAD_A7(number) ((uint32_t)(number) << 20 | 0x893)

enum {
    LINUX_EXIT = 93,
    LINUX_EXIT_GROUP = 94,
    EYRIE_FIRST_CALL = 1001,
    EYRIE_LAST_CALL = 1004,
    EYRIE_EXIT = 1101
};

/* In the order in which they are measured. */
enum {
    LOADER,
    RUNTIME,
    APPLICATION,
    PARTS
};

static char *beside(const char *path, const char *name)
{
    return cli_format("%.*s%s", (int)(basename(path) - path), path, name);
}

/* It lies in the upper half of the addresses. */
static bool is_runtime(const struct elf *elf)
{
    return elf->header.e_entry >> 63;
}

static bool loads_eyrie_s_number(uint32_t word)
{
    uint32_t number = word >> 20;

    return word == LOAD_A7(number) &&
           (number == EYRIE_EXIT || (number >= EYRIE_FIRST_CALL && number <= EYRIE_LAST_CALL));
}

static enum keystone_sign examine_calls(const struct elf *elf)
{
    bool calls_eyrie = false;
    bool exits_as_on_linux = false;
    struct elf_part part;
    uint32_t words[2];

    for (unsigned i = 0; i < elf->part_count; i++) {
        if (!elf_part(&part, elf, i) || !part.executable)
            continue;
        for (uint64_t at = 0; at + sizeof(words) <= part.stored_size; at += 2) {
            memcpy(words, part.bytes + at, sizeof(words));
            calls_eyrie |= words[1] == ECALL && loads_eyrie_s_number(words[0]);
            exits_as_on_linux |=
                words[0] == LOAD_A7(LINUX_EXIT) || words[0] == LOAD_A7(LINUX_EXIT_GROUP);
        }
    }
    if (!calls_eyrie)
        return KEYSTONE_NO_SIGN;
    return exits_as_on_linux ? KEYSTONE_PERHAPS : KEYSTONE_SURELY;
}

enum keystone_sign keystone_examine(const char *path)
{
    enum keystone_sign sign = KEYSTONE_NO_SIGN;
    struct stat status;
    struct elf elf;

    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return sign;

    int file = open(path, O_RDONLY | O_CLOEXEC);
    struct blob mapped = {mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, file, 0),
                          status.st_size};

    close(file);
    if (mapped.bytes == MAP_FAILED)
        return sign;
    if (elf_has_magic(mapped) && !elf_open(&elf, mapped) && !is_runtime(&elf)) {
        char *runtime = beside(path, RUNTIME_NAME);

        sign = examine_calls(&elf);
        if (sign == KEYSTONE_NO_SIGN && access(runtime, F_OK) == 0)
            sign = KEYSTONE_PERHAPS;
        free(runtime);
    }
    munmap(mapped.bytes, mapped.size);
    return sign;
}

static struct blob read_part(const char *path)
{
    struct blob file = cli_read_file(path, FILE_LIMIT);
    const char *foreign = cli_describe_foreign(file);

    if (foreign && memmem(file.bytes, file.size < PAGE_SIZE ? file.size : PAGE_SIZE, "Makeself",
                          strlen("Makeself")))
        cli_refuse("%s is a Keystone package; unpack it with its options --noexec --target FOLDER, "
                   "and name the application in that folder",
                   path);
    if (foreign)
        cli_refuse("%s is %s; give the file as Keystone's build made it", path, foreign);
    return file;
}

/* Files in the wrong order would give a hash too. */
static struct blob read_elf(const char *path, bool wants_runtime)
{
    struct blob file = read_part(path);
    const char *wanted = wants_runtime ? "the runtime, " RUNTIME_NAME : "the application";
    struct elf elf;
    const char *problem = elf_has_magic(file) ? elf_open(&elf, file) : "not an ELF file";

    if (problem)
        cli_refuse("%s is %s; give %s", path, problem, wanted);
    if (is_runtime(&elf) != wants_runtime)
        cli_refuse("%s is %s; give %s", path, wants_runtime ? "an application" : "a runtime",
                   wanted);
    return file;
}

static const char *find_part(const char *given, const char *application, const char *name,
                             const char *option)
{
    char *path = given ? NULL : beside(application, name);

    if (path && access(path, F_OK) != 0)
        cli_refuse("there is no %s beside %s; name it with %s", name, application, option);
    return given ? given : path;
}

/* The three sizes, then the three files, each padded to whole pages. */
void keystone_measure(uint8_t measurement[DORAMI_HASH_SIZE], const char *application,
                      const char *runtime, const char *loader)
{
    static const uint8_t padding[PAGE_SIZE];
    struct blob parts[PARTS];
    uint64_t sizes[PARTS];
    struct sha3 hash;

    parts[APPLICATION] = read_elf(application, false);
    parts[RUNTIME] = read_elf(find_part(runtime, application, RUNTIME_NAME, "--runtime"), true);
    loader = find_part(loader, application, LOADER_NAME, "--loader");
    parts[LOADER] = read_part(loader);
    if (elf_has_magic(parts[LOADER]))
        cli_refuse("%s is an ELF file; give the flat " LOADER_NAME, loader);
    for (size_t i = 0; i < PARTS; i++)
        sizes[i] = (parts[i].size + PAGE_SIZE - 1) / PAGE_SIZE * PAGE_SIZE;
    sha3_init(&hash);
    sha3_update(&hash, sizes, sizeof(sizes));
    for (size_t i = 0; i < PARTS; i++) {
        sha3_update(&hash, parts[i].bytes, parts[i].size);
        sha3_update(&hash, padding, sizes[i] - parts[i].size);
        free(parts[i].bytes);
    }
    sha3_final(measurement, &hash);
}
