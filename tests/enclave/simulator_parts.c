/* SPDX-License-Identifier: BSD-2-Clause */
/* The simulator's heap, which the sanitizer watches, its honest host, and its input. */
#include <elf.h>
#include <stdlib.h>

#include "runtime/base/list.h"
#include "runtime/base/status.h"
#include "runtime/memory/heap.h"
#include "tests/enclave/simulator.h"

#define BLOCK_MAX (1 << 20)

static struct list blocks;
static unsigned requests_left;
static const uint8_t *input;
static size_t input_left;

bool heap_init(void)
{
    return true;
}

void *heap_take_dirty(size_t size)
{
    struct link *block = size > BLOCK_MAX || (requests_left && --requests_left == 0)
                             ? NULL
                             : malloc(sizeof(*block) + size);

    if (block)
        list_append(&blocks, block);
    return block ? block + 1 : NULL;
}

void *heap_take(size_t size)
{
    void *block = heap_take_dirty(size);

    return block ? memset(block, 0, size) : NULL;
}

void heap_give(const void *block)
{
    if ((const uint8_t *)block >= machine.free_start && (const uint8_t *)block < machine.free_end) {
        frame_release(block);
    } else if (block) {
        list_remove(&blocks, (struct link *)block - 1);
        free((struct link *)block - 1);
    }
}

void simulator_fail_heap(unsigned after)
{
    requests_left = after + 1;
}

void simulator_reset_heap(void)
{
    for (struct link *block = blocks.first, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    blocks = (struct list){0};
    requests_left = 0;
}

void simulator_feed(const uint8_t *data, size_t size)
{
    input = data;
    input_left = size;
}

uint64_t simulator_take(size_t size)
{
    uint64_t value = 0;

    if (size > input_left)
        simulator_stop();
    memcpy(&value, input, size);
    input += size;
    input_left -= size;
    return value;
}

struct input simulator_program(void)
{
    static const struct {
        Elf64_Ehdr header;
        Elf64_Phdr segment;
    } file = {
        {.e_ident = {ELFMAG0, 'E', 'L', 'F', ELFCLASS64},
         .e_type = ET_EXEC,
         .e_machine = EM_RISCV,
         .e_entry = 0x10000,
         .e_phoff = sizeof(Elf64_Ehdr),
         .e_phentsize = sizeof(Elf64_Phdr),
         .e_phnum = 1},
        {.p_type = PT_LOAD,
         .p_flags = PF_R | PF_X,
         .p_vaddr = 0x10000,
         .p_filesz = 64,
         .p_memsz = 64},
    };

    return (struct input){"program", (const uint8_t *)&file, sizeof(file)};
}

/* A name says by its first letter what it is: d a folder, l a link, p a pipe; else a file. */
static void give_status(struct message *message, uint64_t slot, char letter)
{
    static char letters[SLOTS + 1];
    struct status status = {.size = 2 * PAGE_SIZE, .block_size = PAGE_SIZE};

    letter = letter                                ? letter
             : message->arguments[0] < SLOT_BUNDLE ? "fps"[message->arguments[0]]
                                                   : letters[message->arguments[0]];
    letters[slot] = letter;
    status.number = (uint8_t)letter;
    status.mode = MODE_PERMISSIONS | (letter == 'd'   ? TYPE_FOLDER
                                      : letter == 'l' ? TYPE_LINK
                                      : letter == 'p' ? TYPE_PIPE
                                      : letter == 's' ? TYPE_SOCKET
                                                      : TYPE_REGULAR);
    memcpy(message->record, &status, sizeof(status));
}

static void give_listing(struct message *message)
{
    struct listed_entry *entry = (void *)message->data;

    *entry = (struct listed_entry){.number = 1, .next_position = 1, .size = 24};
    memcpy(entry->name, "f", 2);
    message->result = message->arguments[2] ? 0 : entry->size;
}

static void give_address(struct message *message)
{
    memset(message->record, 0, RECORD_MAX);
    message->record[0] = 2;
    message->record_size = 16;
}

void simulator_reply(struct message *message)
{
    const uint64_t *a = message->arguments;

    message->result = 0;
    message->extra = 0;
    switch (message->operation) {
    case HOST_GREET:
        *(struct host_greeting *)message->data =
            (struct host_greeting){.cpus = 1,
                                   .capacity = DATA_LEAST,
                                   .tick_rate = 1000000,
                                   .stream_flags = {O_RDWR, O_RDWR, O_RDWR},
                                   .working_folder = "/granted"};
        break;
    case HOST_GRANT:
        message->result = a[1] ? -ENOENT : 0;
        memcpy(message->data, "/granted", sizeof("/granted"));
        give_status(message, a[0], 'd');
        break;
    case HOST_CLOCKS:
        memcpy(message->record, &(struct clocks){NANOSECONDS, NANOSECONDS}, sizeof(struct clocks));
        break;
    case HOST_STAT:
    case HOST_OPEN:
        give_status(message, message->operation == HOST_OPEN ? a[1] : SLOTS, message->names[0][0]);
        break;
    case HOST_READLINK:
        message->data[0] = 'f';
        message->result = 1;
        break;
    case HOST_LIST:
        give_listing(message);
        break;
    case HOST_READ ... HOST_WRITE_PAGE:
    case HOST_SEND:
    case HOST_SEEK:
        message->extra = message->result = (int64_t)a[1];
        break;
    case HOST_ACCEPT:
    case HOST_ADDRESS:
    case HOST_RECEIVE:
        give_address(message);
        break;
    case HOST_POLL:
    case HOST_EPOLL_WAIT:
        message->extra = a[0] != 0 ? REMARK_WATCHES : REMARK_NONE;
        break;
    default:
        break;
    }
}
