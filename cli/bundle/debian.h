/* SPDX-License-Identifier: BSD-2-Clause */
/* Debian's packages, and in place of their scripts, which never run, what programs need of them. */
#ifndef CLI_BUNDLE_DEBIAN_H
#define CLI_BUNDLE_DEBIAN_H

#include "cli/bundle/files.h"

/* The packages end with NULL. A minimal root lacks those that Debian calls essential. */
void debian_install(struct files *files, const char *const *packages, bool is_minimal);

/* The links and folders that every Debian has, before any package is unpacked. */
void setup_skeleton(struct files *files);
/* Files in /etc that scripts copy or write. */
void setup_defaults(struct files *files);

/* Notes what a script gives to update-alternatives, and makes the links of the winners. */
void alternatives_read(char *script);
void alternatives_link(struct files *files);

/* These come last, so that they take in the user's own files. */
void setup_certificates(struct files *files);
void linker_cache_write(struct files *files);
void python_compile(struct files *files);

/* Keeps byte code that came with its source valid, though the source gets another time. */
void python_set_times(struct files *files, uint32_t time);

#endif
