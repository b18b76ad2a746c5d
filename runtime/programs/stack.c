/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/programs/stack.h"

#include <linux/auxvec.h>

#include "runtime/machine/random.h"
#include "runtime/memory/heap.h"

#define STRING_MAX  (32 * PAGE_SIZE)
#define STRINGS_MAX (2UL << 20)
#define STACK_LEAST (32 * PAGE_SIZE)
#define AT_VDSO     33

#define EXTENSION(letter) (1UL << ((letter) - 'A'))
#define RV64GC                                                                                     \
    (EXTENSION('I') | EXTENSION('M') | EXTENSION('A') | EXTENSION('F') | EXTENSION('D') |          \
     EXTENSION('C'))

static void *vdso;
static uint64_t capabilities;

bool stack_init(bool has_vectors)
{
    capabilities = RV64GC | (has_vectors && machine.vector_size ? EXTENSION('V') : 0);
    vdso = frame_take();
    if (vdso)
        memcpy(vdso, machine_vdso, machine_vdso_end - machine_vdso);
    cpus_mark_stale(STALE_CODE);
    return vdso && frame_prepare_sharing(vdso) && frame_prepare_sharing(clock_page());
}

uint64_t stack_capabilities(void)
{
    return capabilities;
}

static long make_room(struct arguments *arguments, size_t size)
{
    size_t needed = arguments->size + size;

    if (arguments->size + (arguments->count + arguments->environment_count) * sizeof(uint64_t) >
        STRINGS_MAX)
        return -E2BIG;
    if (needed <= arguments->capacity)
        return 0;

    size_t capacity = larger(page_up(needed), 2 * arguments->capacity);
    char *bytes = heap_take_dirty(capacity);

    if (!bytes)
        return -ENOMEM;
    if (arguments->bytes)
        memcpy(bytes, arguments->bytes, arguments->size);
    heap_give(arguments->bytes);
    arguments->bytes = bytes;
    arguments->capacity = capacity;
    return 0;
}

static long take_string(struct arguments *arguments, uint64_t address)
{
    for (size_t room = 1;; room = 1 + arguments->capacity - arguments->size) {
        long length = room > STRING_MAX ? -E2BIG : make_room(arguments, room);

        if (length == 0)
            length = user_read_string(arguments->bytes + arguments->size, address,
                                      smaller(arguments->capacity - arguments->size, STRING_MAX));
        if (length >= 0)
            arguments->size += length + 1;
        if (length != -ENAMETOOLONG)
            return length;
    }
}

static long take_list(struct arguments *arguments, uint64_t list, size_t *count)
{
    for (uint64_t address; list; list += sizeof(address), ++*count) {
        long result = user_read(&address, list, sizeof(address));

        if (result < 0 || !address || (result = take_string(arguments, address)) < 0)
            return result;
    }
    return 0;
}

long arguments_take(struct arguments *arguments, uint64_t list, uint64_t environment)
{
    long result = take_list(arguments, list, &arguments->count);

    if (result == 0 && arguments->count == 0)
        result = arguments_prepend(arguments, "");
    return result < 0 ? result : take_list(arguments, environment, &arguments->environment_count);
}

long arguments_prepend(struct arguments *arguments, const char *text)
{
    size_t size = strlen(text) + 1;
    long result = make_room(arguments, size);

    if (result < 0)
        return result;
    memmove(arguments->bytes + size, arguments->bytes, arguments->size);
    memcpy(arguments->bytes, text, size);
    arguments->size += size;
    arguments->count++;
    return 0;
}

void arguments_drop_first(struct arguments *arguments)
{
    size_t size = strlen(arguments->bytes) + 1;

    arguments->size -= size;
    arguments->count--;
    memmove(arguments->bytes, arguments->bytes + size, arguments->size);
}

static bool map_frame(struct space *space, uint64_t address, void *frame, unsigned access)
{
    uint64_t *entry =
        space_map(space, address, address + PAGE_SIZE, &(struct region){.traits = access}) < 0
            ? NULL
            : pages_reach(space->root, address);

    if (entry && frame) {
        frame_hold(frame);
        space->resident++;
        *entry = page_entry(frame, space_entry_bits(access));
    }
    return entry;
}

static uint64_t stack_size(uint64_t limit)
{
    return page_down(larger(smaller(limit, STACK_MAX), STACK_LEAST));
}

void stack_grow(struct space *space, uint64_t limit)
{
    const struct region *stack = region_at(space, STACK_TOP - 1);
    uint64_t start = STACK_TOP - stack_size(limit);

    if (stack && start < region_start(stack) && space_is_free(space, start, region_start(stack)))
        space_map(space, start, region_start(stack), &(struct region){.traits = stack->traits});
}

/* Gives the address after the bytes, or after a failure one at which all later writes fail. */
static uint64_t put(struct space *space, uint64_t address, const void *bytes, size_t size)
{
    return space_write(space, address, bytes, size) == size ? address + size : USER_END;
}

static uint64_t put_pointers(struct space *space, uint64_t address, const char **text,
                             uint64_t *place, size_t count)
{
    for (; count > 0; count--) {
        size_t size = strlen(*text) + 1;

        address = put(space, address, place, sizeof(*place));
        *text += size;
        *place += size;
    }
    return put(space, address, &(uint64_t){0}, sizeof(uint64_t));
}

long stack_build(struct space *space, const struct arguments *arguments, const char *path,
                 const struct elf_image *image, uint64_t interpreter_base)
{
    const struct heritage *has = &current->process->has;
    bool runs_code = image->wants_executable_stack && (machine.manifest->flags & LAUNCH_JIT);
    struct region model = {.traits = PROT_READ | PROT_WRITE | (runs_code ? PROT_EXEC : 0)};
    uint8_t random[16] = {0};
    uint64_t name = STACK_TOP - sizeof(uint64_t) - strlen(path) - 1;
    uint64_t strings = name - arguments->size;
    const uint64_t auxiliary[][2] = {
        {AT_VDSO, VDSO_PAGE},
        {AT_PHDR, image->headers},
        {AT_PHENT, ELF_SEGMENT_SIZE},
        {AT_PHNUM, image->header_count},
        {AT_BASE, interpreter_base},
        {AT_ENTRY, image->entry},
        {AT_PAGESZ, PAGE_SIZE},
        {AT_CLKTCK, CLOCK_TICKS},
        {AT_HWCAP, capabilities},
        {AT_FLAGS, 0},
        {AT_UID, has->user.real},
        {AT_EUID, has->user.effective},
        {AT_GID, has->group.real},
        {AT_EGID, has->group.effective},
        {AT_SECURE, 0},
        {AT_EXECFN, name},
        {AT_RANDOM, strings - sizeof(random)},
        {AT_NULL, 0},
    };
    size_t words = arguments->count + arguments->environment_count + 3;
    uint64_t top =
        (strings - sizeof(random) - sizeof(auxiliary) - words * sizeof(uint64_t)) & -16UL;
    uint64_t bottom = STACK_TOP - stack_size(soft_limit(RLIMIT_STACK));
    const char *text = arguments->bytes;

    if (top < bottom)
        return -E2BIG;
    if (space_map(space, bottom, STACK_TOP, &model) < 0 ||
        !map_frame(space, VDSO_PAGE, vdso, PROT_READ | PROT_EXEC) ||
        !map_frame(space, VDSO_PAGE - TIME_PAGE_DISTANCE, clock_page(), PROT_READ) ||
        !map_frame(space, VDSO_PAGE - LATEST_PAGE_DISTANCE, NULL, PROT_READ | PROT_WRITE))
        return -ENOMEM;
    random_fill(random, sizeof(random));
    space->stack_start = top;
    space->arguments_start = space->environment_start = strings;
    top = put(space, top, &arguments->count, sizeof(uint64_t));
    top = put_pointers(space, top, &text, &space->environment_start, arguments->count);
    space->environment_end = space->environment_start;
    top = put_pointers(space, top, &text, &space->environment_end, arguments->environment_count);
    put(space, top, auxiliary, sizeof(auxiliary));
    put(space,
        put(space, put(space, strings - sizeof(random), random, sizeof(random)), arguments->bytes,
            arguments->size),
        path, strlen(path) + 1);
    return space->is_starved ? -ENOMEM : 0;
}
