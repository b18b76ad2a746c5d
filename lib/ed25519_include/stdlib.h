/* SPDX-License-Identifier: BSD-2-Clause */
/* Lets libsodium's curve code compile with no C library. The linker drops the one caller. */
#ifndef ED25519_STDLIB_H
#define ED25519_STDLIB_H

_Noreturn void abort(void);

#endif
