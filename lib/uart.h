/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef LIB_UART_H
#define LIB_UART_H

#include <stdbool.h>
#include <stdint.h>

/* A UART takes a byte when (status & ready_mask) == ready. `data` is 0 if there is none. */
struct uart {
    uint64_t data;
    uint64_t status;
    uint32_t ready_mask;
    uint32_t ready;
    bool word_access;
};

#endif
