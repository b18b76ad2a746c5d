/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/calls/table.h"

#include "runtime/base/text.h"

#define NUMBERS     512
#define TRACED_TEXT 120
#define LINE_SIZE   (6 * (TRACED_TEXT + 8))

extern const struct call __start_calls[], __stop_calls[];

static const struct call *by_number[NUMBERS];

/* Libraries try these in passing, and do without: they are not worth a notice. */
static const uint16_t expendable[] = {
    __NR_rseq,    __NR_io_uring_setup, __NR_landlock_create_ruleset,
    __NR_capget,  __NR_get_mempolicy,  __NR_set_mempolicy,
    __NR_mbind,   __NR_pkey_alloc,     __NR_openat2,
    __NR_seccomp,
};

void calls_init(void)
{
    for (const struct call *call = __start_calls; call < __stop_calls; call++)
        if (call->number < NUMBERS)
            by_number[call->number] = call;
}

static long refuse(uint64_t number)
{
    for (size_t i = 0; i < COUNT_OF(expendable); i++)
        if (expendable[i] == number)
            return -ENOSYS;
    host_call(HOST_NOTICE, 0, NOTICE_UNSUPPORTED, number);
    return -ENOSYS;
}

static void add_argument(struct text *text, char kind, uint64_t value)
{
    char string[TRACED_TEXT + 1] = {0};
    long length = kind == 's' ? user_read_string(string, value, TRACED_TEXT) : -EFAULT;

    if (length != -EFAULT)
        text_add(text, "\"%s\"%s", string, length < 0 ? "..." : "");
    else if (kind == 'd' || kind == 'l')
        text_add(text, "%ld", kind == 'd' ? (int)value : (long)value);
    else
        text_add(text, "0x%lx", value);
}

static void tell_trace(const struct text *line, uint64_t number, long result)
{
    memcpy(host->data, line->bytes, line->length + 1);
    host_call(HOST_NOTICE, 0, NOTICE_TRACE, thread_id(current), number, result, current->is_dying);
}

/* The arguments are put into words first, since the call may change them. */
static long __attribute__((noinline))
trace(const struct call *call, uint64_t number, const uint64_t *a)
{
    char bytes[LINE_SIZE] = "";
    struct text line = {bytes, sizeof(bytes), 0};

    for (size_t i = 0; call && call->signature[i]; i++) {
        text_add(&line, "%s", i ? ", " : "");
        add_argument(&line, call->signature[i], a[i]);
    }

    long result = call ? call->serve(a) : refuse(number);

    tell_trace(&line, number, result);
    return result;
}

long call_serve(uint64_t number, const uint64_t *a)
{
    const struct call *call = number < NUMBERS ? by_number[number] : NULL;

    for (const struct call *next = __start_calls; number >= NUMBERS && next < __stop_calls; next++)
        call = next->number == number ? next : call;
    if ((machine.manifest->flags & LAUNCH_TRACE) && machine.debug)
        return trace(call, number, a);
    return call ? call->serve(a) : refuse(number);
}
