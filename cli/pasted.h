/* SPDX-License-Identifier: BSD-2-Clause */
/* Keys, measurements, nonces and reports, as an argument or in a small file or a pipe. */
#ifndef CLI_PASTED_H
#define CLI_PASTED_H

#include "cli/pasted/reading.h"

struct pasted {
    const char *name; /* for messages */
    bool is_file;
    struct blob bytes;
    struct text text;
};

/* Refuses an empty file, and one of over 64 KiB. "-" is standard input. */
struct pasted pasted_file(const char *path);

/* The argument itself, or else the file that it names. `form` is as for reading_of. */
struct pasted pasted_argument(const char *option, const char *argument, enum value_kind kind,
                              enum value_form form);

/* Wipes it too. */
void pasted_release(struct pasted *pasted);

/* Whether it is nothing but hex digits and separators, which is all that release 1 decoded. */
bool pasted_is_bare_hex(struct blob bytes);

/* A key or a measurement, spelled or raw. Refuses all else, and says to give what `origin` prints.
 */
void pasted_take(uint8_t *value, const struct pasted *pasted, enum value_kind kind,
                 const char *origin);

/* The bytes of a binary file, which may have been spelled in hex or base64. */
struct blob pasted_bytes(const struct pasted *pasted, const char *remedy);

#endif
