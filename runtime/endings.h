/* SPDX-License-Identifier: BSD-2-Clause */
/* What all versions of the protocol share: the host's signals, and how an enclave ends. */
#ifndef RUNTIME_ENDINGS_H
#define RUNTIME_ENDINGS_H

#define SIGNAL_BIT(number) (1UL << ((number)-1))
/* The only ones that a host may send: HUP, INT, QUIT, USR1, USR2, ALRM, TERM and WINCH. */
#define HOST_SIGNALS                                                                               \
    (SIGNAL_BIT(1) | SIGNAL_BIT(2) | SIGNAL_BIT(3) | SIGNAL_BIT(10) | SIGNAL_BIT(12) |             \
     SIGNAL_BIT(14) | SIGNAL_BIT(15) | SIGNAL_BIT(28))

/* The enclave's exit value: one of these, plus a status, signal or errno in the low byte. */
enum ending {
    ENDED_BY_EXIT = 0x000,
    ENDED_BY_SIGNAL = 0x100,
    ENDED_OUT_OF_MEMORY = 0x200, /* version 1 only */
    ENDED_TOO_LARGE = 0x300,     /* before the program started */
    ENDED_BY_LIE = 0x400,
    ENDED_BY_NAME_CLASH = 0x500, /* a measured file or a grant cannot have its place */
    ENDED_BY_RUNTIME_FAULT = 0x600,
    ENDED_BY_CHANGED_BUNDLE = 0x700,
    ENDED_BY_MALFORMED_BUNDLE = 0x800,
    ENDED_WITHOUT_PROGRAM = 0x900,
    ENDED_WITHOUT_VAULT = 0xA00, /* with an enum vault_status */
    ENDED_UNSAVED = 0xB00,
    ENDED_BY_WRONG_SIGNATURE = 0xC00,
    ENDED_WITHOUT_AUTHORS = 0xD00, /* the monitor is release 1's */
    ENDED_WITHOUT_ENTROPY = 0xE00,
};

#endif
