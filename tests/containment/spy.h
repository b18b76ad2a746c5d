/* SPDX-License-Identifier: BSD-2-Clause */
/* The calls of spy.S. Each takes an address, and gives 0 and a value, or a trap's cause and mtval.
 */
#ifndef TESTS_CONTAINMENT_SPY_H
#define TESTS_CONTAINMENT_SPY_H

#define SPY_EXTENSION 0x09535059

#define SPY_READ  0 /* opens PMP, borrows its caller's rights, and loads */
#define SPY_CRASH 1 /* the same, but it does not survive the trap */
#define SPY_MRET  2 /* enters supervisor mode there */
#define SPY_SRET  3

#endif
