/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Work for other harts. A sender sets a bit in hart->mail and rings; the receiver clears the bit
 * when the work is done. The firmware can delay a ring, but cannot forge that answer.
 *
 * A sender skips a hart that is not started. That is safe because the sender writes, fences and
 * then reads the state, while a joining hart writes its state, fences and then reads. So either the
 * sender sees it started and waits for its answer, or it sees all that the sender wrote.
 *
 * Receiving calls no compartment, and is called after each. Sending may ring through the firmware.
 */
#ifndef MONITOR_MAILBOX_H
#define MONITOR_MAILBOX_H

#include "monitor/hart.h"

/* In hart->mail. Each lower bit says that the hart of that index has a request. */
#define MAIL_INTERRUPT BIT(HARTS_MAX)

/* All but the last are the functions of SBI's RFENCE extension. */
enum request_kind {
    REQUEST_FENCE_I,
    REQUEST_SFENCE,
    REQUEST_SFENCE_ASID,
    REQUEST_GVMA_VMID,
    REQUEST_GVMA,
    REQUEST_VVMA_ASID,
    REQUEST_VVMA,
    REQUEST_VIEW,
};

/* Raises the host's software interrupt on the started harts of a set. */
void mailbox_interrupt(struct hart *hart, uint32_t set);

/* Returns once every started hart of the set has carried out hart->request. */
void mailbox_request(struct hart *hart, uint32_t set);

void mailbox_carry_out(struct hart *hart, const struct request *request);

/* Carries out this hart's mail. False if there was none. */
bool mailbox_serve(struct hart *hart);

/* Makes a hart HART_STARTED, with the current view and no fence left undone. */
void mailbox_join(struct hart *hart);

#endif
