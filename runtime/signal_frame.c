/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/signal_frame.h"

#include "runtime/memory/space.h"
#include "runtime/memory/user.h"
#include "runtime/process.h"

#define STACK_IN_USE   1
#define STACK_DISABLED 2
#define STACK_LEAST    2048

struct signal_stack {
    uint64_t base;
    uint32_t flags;
    uint32_t padding;
    uint64_t size;
};

struct information {
    int32_t signal;
    int32_t error;
    int64_t code;
    uint64_t source; /* a fault's address, or the sender's process and user */
    uint64_t unused[13];
};

struct frame {
    struct information information;
    /* From here on, a ucontext_t. */
    uint64_t flags;
    uint64_t link;
    struct signal_stack stack;
    uint64_t blocked;
    uint64_t unused[16];
    uint64_t registers[REGISTERS];
    uint64_t floats[66];
    uint64_t vectors[VECTOR_STATE_MAX / sizeof(uint64_t)];
};

_Static_assert(offsetof(struct frame, registers) == 128 + 176, "as in Linux's rt_sigframe");

static struct signal_stack alternate;

void signal_frame_init(void)
{
    alternate = (struct signal_stack){0};
}

static size_t frame_size(void)
{
    return offsetof(struct frame, vectors) + machine.vector_state_size;
}

static struct signal_stack describe_stack(void)
{
    struct signal_stack stack = alternate;

    if (stack.size == 0)
        stack.flags = STACK_DISABLED;
    else if (registers[SP] - stack.base - 1 < stack.size)
        stack.flags = STACK_IN_USE;
    return stack;
}

static struct information describe_signal(const struct fault *fault)
{
    return (struct information){
        .signal = fault->signal,
        .code = fault->code,
        .source = fault->code ? fault->address : PROCESS_ID | (uint64_t)process.user << 32,
    };
}

long signal_frame_write_information(uint64_t address, const struct fault *fault)
{
    struct information information = describe_signal(fault);

    return user_write(address, &information, sizeof(information));
}

bool signal_frame_push(const struct fault *fault, uint64_t handler, bool alternate_stack,
                       uint64_t blocked)
{
    struct frame frame = {
        .information = describe_signal(fault),
        .stack = describe_stack(),
        .blocked = blocked,
    };
    bool switches = alternate_stack && frame.stack.flags == 0;
    uint64_t address =
        ((switches ? alternate.base + alternate.size : registers[SP]) - frame_size()) & -16UL;

    if ((switches || frame.stack.flags == STACK_IN_USE) && address < alternate.base)
        return false;
    memcpy(frame.registers, registers, sizeof(registers));
    machine_save_floats(frame.floats);
    if (machine.vector_state_size)
        machine_save_vectors(frame.vectors);
    if (user_write(address, &frame, frame_size()) < 0)
        return false;
    registers[PC] = handler;
    registers[RA] = SIGNAL_RETURN_PAGE;
    registers[SP] = address;
    registers[A0] = fault->signal;
    registers[A1] = address;
    registers[A2] = address + offsetof(struct frame, flags);
    return true;
}

bool signal_frame_pop(uint64_t *blocked)
{
    struct frame frame;

    if (user_read(&frame, registers[SP], frame_size()) < 0)
        return false;
    memcpy(registers, frame.registers, sizeof(registers));
    machine_load_floats(frame.floats);
    if (machine.vector_state_size)
        machine_load_vectors(frame.vectors);
    *blocked = frame.blocked;
    return true;
}

long signal_frame_change_stack(uint64_t wanted, uint64_t earlier)
{
    struct signal_stack old = describe_stack();
    struct signal_stack stack;

    if (wanted) {
        if (user_read(&stack, wanted, sizeof(stack)) < 0)
            return -EFAULT;
        if (old.flags == STACK_IN_USE)
            return -EPERM;
        if (stack.flags > STACK_DISABLED)
            return -EINVAL;
        if (stack.flags == STACK_DISABLED)
            stack = (struct signal_stack){0};
        else if (stack.size < STACK_LEAST)
            return -ENOMEM;
        alternate = (struct signal_stack){.base = stack.base, .size = stack.size};
    }
    return user_write_optional(earlier, &old, sizeof(old));
}
