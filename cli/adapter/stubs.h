/* SPDX-License-Identifier: BSD-2-Clause */
/* Stubs: a rewritten instruction jumps to one, which does its work and jumps back. They own gp. */
#ifndef CLI_ADAPTER_STUBS_H
#define CLI_ADAPTER_STUBS_H

#include <stdbool.h>
#include <stdint.h>

/* Offsets are the image's. */
struct stubs {
    uint8_t *image;
    uint32_t landing;
    uint32_t next;
    uint32_t end;
    bool full;
    bool spoiled; /* the stub in hand is out of a jump's reach, or would not pass the scanner */
};

/* Each replaces the four-byte instruction `word` at `site`, and gives false if it cannot. */

/* Works on the word at `slot` of the shim's data, in place of the CSR. */
bool stub_for_csr(struct stubs *stubs, uint32_t site, uint32_t word, uint32_t slot);
bool stub_for_mret(struct stubs *stubs, uint32_t site);
bool stub_for_wfi(struct stubs *stubs, uint32_t site);
/* For a wfi in a loop that nothing ends. */
bool stub_for_hang(struct stubs *stubs, uint32_t site);
/* Traps where it stands, and keeps `word` for the shim to report. */
bool stub_for_absent(struct stubs *stubs, uint32_t site, uint32_t word);
/* Does the same as an instruction whose upper half reads as a system instruction, in other words.
 */
bool stub_for_accident(struct stubs *stubs, uint32_t site, uint32_t word);

#endif
