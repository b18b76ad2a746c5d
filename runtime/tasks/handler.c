/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/handler.h"

#include "runtime/memory/heap.h"
#include "runtime/tasks/user.h"
#include "runtime/tasks/wait.h"

#define STACK_IN_USE   1
#define STACK_DISABLED 2
#define STACK_DISARMS  (1U << 31)
#define STACK_LEAST    2048
#define ECALL_SIZE     4
#define VECTORS_MAGIC  0x53465457

/* A ucontext_t, after the siginfo_t. */
struct context {
    uint64_t flags;
    uint64_t link;
    struct signal_stack stack;
    uint64_t blocked;
    uint64_t unused[16];
    uint64_t registers[REGISTERS];
    struct floats floats;
    uint64_t padding[32];
    /* If the magic is there, the vectors follow, and then a header of zeros. */
    uint32_t extension_magic;
    uint32_t extension_size;
};

/* Linux's __riscv_v_ext_state. The registers follow. */
struct vectors_header {
    uint64_t controls[4];
    uint64_t register_size;
    uint64_t address;
};

_Static_assert(offsetof(struct context, registers) == 176 && sizeof(struct context) == 960,
               "as in Linux's rt_sigframe");

static struct signal_stack describe_stack(void)
{
    struct signal_stack stack = current->signal_stack;

    if (stack.size == 0)
        stack.flags |= STACK_DISABLED;
    else if (!(stack.flags & STACK_DISARMS) &&
             current->registers.x[SP] - stack.base - 1 < stack.size)
        stack.flags |= STACK_IN_USE;
    return stack;
}

static size_t vector_registers_size(void)
{
    return REGISTERS * machine.vector_size;
}

static bool push_vectors(uint64_t address)
{
    struct vectors_header header = {.register_size = machine.vector_size,
                                    .address = address + sizeof(header)};

    machine_save_vectors(current->vectors);
    machine_load_vectors(current->vectors);
    memcpy(header.controls, current->vectors, sizeof(header.controls));
    return user_write(address, &header, sizeof(header)) == 0 &&
           user_write(header.address, current->vectors->v, vector_registers_size()) == 0 &&
           user_write(header.address + vector_registers_size(), &(uint64_t){0}, 8) == 0;
}

static bool pop_vectors(uint64_t address)
{
    if (user_read(current->vectors, address, sizeof(struct vectors)) < 0 ||
        user_read(current->vectors->v, address + sizeof(struct vectors_header),
                  vector_registers_size()) < 0)
        return false;
    machine_load_vectors(current->vectors);
    return true;
}

static bool push_frame(const struct signal_details *details, const struct signal_action *action)
{
    uint64_t *registers = current->registers.x;
    size_t extension =
        current->vectors ? sizeof(struct vectors_header) + vector_registers_size() + 8 : 0;
    struct context context = {
        .stack = describe_stack(),
        .blocked = current->has_wait_mask ? current->blocked_before_wait : current->blocked,
        .extension_magic = extension ? VECTORS_MAGIC : 0,
        .extension_size = extension,
    };
    const struct signal_stack *stack = &context.stack;
    bool switches =
        (action->flags & SA_ONSTACK) && !(stack->flags & (STACK_IN_USE | STACK_DISABLED));
    uint64_t top = switches ? stack->base + stack->size : registers[SP];
    uint64_t address = (top - SIGINFO_SIZE - sizeof(context) - extension) & -16UL;

    memcpy(context.registers, registers, sizeof(context.registers));
    machine_save_floats(&context.floats);
    if (((switches || (stack->flags & STACK_IN_USE)) && address < stack->base) ||
        signal_write_details(address, details) < 0 ||
        user_write(address + SIGINFO_SIZE, &context, sizeof(context)) < 0 ||
        (extension && !push_vectors(address + SIGINFO_SIZE + sizeof(context))))
        return false;
    if (stack->flags & STACK_DISARMS)
        current->signal_stack = (struct signal_stack){0};
    registers[PC] = action->handler;
    registers[RA] = VDSO_PAGE + (machine_vdso_sigreturn - machine_vdso);
    registers[SP] = registers[A1] = address;
    registers[A0] = details->signal;
    registers[A2] = address + SIGINFO_SIZE;
    return true;
}

static void run_handler(const struct signal_details *details)
{
    struct signal_action action = current->process->has.actions[details->signal - 1];

    if (!push_frame(details, &action)) {
        if (details->signal == SIGSEGV)
            process_kill(current->process, SIGSEGV);
        else
            signal_force(&(struct signal_details){.signal = SIGSEGV, .code = SI_KERNEL});
        return;
    }
    current->has_wait_mask = false;
    signals_set_blocked(current->blocked | action.mask |
                        (action.flags & SA_NODEFER ? 0 : SIGNAL_BIT(details->signal)));
    action.handler = HANDLER_DEFAULT;
    if (action.flags & SA_RESETHAND)
        signal_set_action(details->signal, &action);
}

bool signal_force(const struct signal_details *details)
{
    if (current->process->has.actions[details->signal - 1].handler <= HANDLER_IGNORE ||
        (current->blocked & SIGNAL_BIT(details->signal)))
        process_kill(current->process, details->signal);
    else
        run_handler(details);
    return !current->is_dying;
}

static void restart(uint64_t first_argument)
{
    current->registers.x[A0] = first_argument;
    current->registers.x[PC] -= ECALL_SIZE;
}

void signals_deliver(bool interrupted, uint64_t first_argument)
{
    struct signal_details details;

    for (;;) {
        wait_while_stopped();
        if (current->is_dying)
            return;
        if (!signal_take(~current->blocked, &details)) {
            if (!current->has_wait_mask)
                break;
            current->has_wait_mask = false;
            signals_set_blocked(current->blocked_before_wait);
            continue;
        }

        const struct signal_action *action = &current->process->has.actions[details.signal - 1];

        if (action->handler == HANDLER_DEFAULT)
            signal_act_by_default(current->process, details.signal);
        if (action->handler <= HANDLER_IGNORE)
            continue;
        if (interrupted && (action->flags & SA_RESTART))
            restart(first_argument);
        interrupted = false;
        run_handler(&details);
    }
    if (interrupted)
        restart(first_argument);
    current->is_signalled = false;
}

static long set_stack(const struct signal_stack *stack)
{
    unsigned mode = stack->flags & ~STACK_DISARMS;

    if (describe_stack().flags & STACK_IN_USE)
        return -EPERM;
    if (mode > STACK_DISABLED)
        return -EINVAL;
    if (mode != STACK_DISABLED && stack->size < STACK_LEAST)
        return -ENOMEM;
    current->signal_stack = (struct signal_stack){.flags = stack->flags & STACK_DISARMS};
    if (mode != STACK_DISABLED) {
        current->signal_stack.base = stack->base;
        current->signal_stack.size = stack->size;
    }
    return 0;
}

long signal_return(void)
{
    uint64_t address = current->registers.x[SP] + SIGINFO_SIZE;
    struct context context;

    if (user_read(&context, address, sizeof(context)) < 0 ||
        (context.extension_magic == VECTORS_MAGIC &&
         !(current->vectors && pop_vectors(address + sizeof(context))))) {
        process_kill(current->process, SIGSEGV);
        return 0;
    }
    memcpy(current->registers.x, context.registers, sizeof(context.registers));
    machine_load_floats(&context.floats);
    signals_set_blocked(context.blocked);
    set_stack(&context.stack);
    return (long)context.registers[A0];
}

long signal_change_stack(uint64_t wanted, uint64_t earlier)
{
    struct signal_stack old = describe_stack();
    struct signal_stack stack;
    long result = user_read_optional(&stack, wanted, sizeof(stack));

    if (wanted && result == 0)
        result = set_stack(&stack);
    return result < 0 ? result : user_write_optional(earlier, &old, sizeof(old));
}
