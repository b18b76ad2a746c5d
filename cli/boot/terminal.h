/* SPDX-License-Identifier: BSD-2-Clause */
/* The user's side: the three standard streams, which may be a terminal. */
#ifndef CLI_BOOT_TERMINAL_H
#define CLI_BOOT_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether input and output are a terminal with this process in its foreground. */
bool terminal_is_interactive(void);
bool terminal_streams_are_merged(void);

/* Passes keys on as they are typed. With `keep_signals`, Ctrl-C still ends this process. */
void terminal_make_raw(bool keep_signals);
/* Safe in a signal handler. */
void terminal_restore(void);

/* Gives 0 at the end of the input. Ctrl-] on a raw terminal interrupts this process. */
size_t terminal_read(uint8_t *bytes, size_t capacity);
/* Refuses to go on when the stream takes no more. */
void terminal_write(int stream, const void *bytes, size_t size);

#endif
