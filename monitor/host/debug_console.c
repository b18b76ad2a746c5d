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

/* It looks at the byte first, so that a bad buffer loses no input. Gives 1 if there is none. */
static int64_t transfer(struct hart *hart, uint64_t function, uint64_t address)
{
    uint8_t byte;

    if (!caller_read(&byte, address, 1, PHYSICAL))
        return SBI_INVALID_PARAM;
    if (function == CONSOLE_WRITE)
        return firmware_call(hart, SBI_DBCN, CONSOLE_WRITE_BYTE, byte).error;

    int64_t input = firmware_call(hart, SBI_LEGACY_GETCHAR, 0, 0).error;

    byte = (uint8_t)input;
    return input < 0 || !caller_write(address, &byte, 1, PHYSICAL);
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
    for (uint64_t done = 0; done < size; done++) {
        int64_t error = transfer(hart, function, arguments[1] + done);

        if (error != SBI_OK)
            return done > 0 || error > 0 ? sbi_value(done) : sbi_error(error);
    }
    return sbi_value(size);
}
