/* SPDX-License-Identifier: BSD-2-Clause */
/* libfdt and libsodium include this. The linker drops the one caller of abort. */
#ifndef FREESTANDING_STDLIB_H
#define FREESTANDING_STDLIB_H

_Noreturn void abort(void);

#endif
