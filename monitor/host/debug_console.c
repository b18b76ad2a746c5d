/* SPDX-License-Identifier: BSD-2-Clause */
/* The debug console. The firmware cannot reach a buffer, so it gets one byte at a time. */
#include "monitor/caller.h"
#include "monitor/compartment.h"
#include "monitor/host/calls.h"

enum {
    CONSOLE_WRITE,
    CONSOLE_READ,
    CONSOLE_WRITE_BYTE
};

/* The specification allows partial transfers; this bounds the time in machine mode. */
#define TRANSFER_MAX 2048

static struct sbi_result write_buffer(struct hart *hart, uint64_t address, uint64_t size)
{
    for (uint64_t done = 0; done < size; done++) {
        uint8_t byte;
        int64_t error = SBI_INVALID_PARAM;

        if (caller_read(&byte, address + done, 1, PHYSICAL))
            error = firmware_call(hart, SBI_DBCN, CONSOLE_WRITE_BYTE, byte, 0).error;
        if (error != SBI_OK)
            return done > 0 ? sbi_value(done) : sbi_error(error);
    }
    return sbi_value(size);
}

static struct sbi_result read_buffer(struct hart *hart, uint64_t address, uint64_t size)
{
    for (uint64_t done = 0; done < size; done++) {
        uint8_t byte;

        /* Look first, so that a bad buffer loses no input. */
        if (!caller_read(&byte, address + done, 1, PHYSICAL))
            return done > 0 ? sbi_value(done) : sbi_error(SBI_INVALID_PARAM);

        int64_t input = firmware_call(hart, SBI_LEGACY_GETCHAR, 0, 0, 0).error;

        byte = (uint8_t)input;
        if (input < 0 || !caller_write(address + done, &byte, 1, PHYSICAL))
            return sbi_value(done);
    }
    return sbi_value(size);
}

struct sbi_result debug_console_serve(struct hart *hart)
{
    const uint64_t *arguments = hart_arguments(hart);
    uint64_t function = hart->registers[REG_A6];
    uint64_t size = arguments[0] < TRANSFER_MAX ? arguments[0] : TRANSFER_MAX;

    if (function == CONSOLE_WRITE_BYTE)
        return firmware_forward(hart, 1);
    if (function > CONSOLE_WRITE_BYTE)
        return sbi_error(SBI_NOT_SUPPORTED);
    if (arguments[2] != 0)
        return sbi_error(SBI_INVALID_PARAM);
    return function == CONSOLE_WRITE ? write_buffer(hart, arguments[1], size)
                                     : read_buffer(hart, arguments[1], size);
}
