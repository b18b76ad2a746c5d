/* SPDX-License-Identifier: BSD-2-Clause */
/* What enclave.S does when it is run, and the words of its shared buffer. */
#ifndef TESTS_KEYSTONE_COMMANDS_H
#define TESTS_KEYSTONE_COMMANDS_H

#define COMMAND_ADD   0 /* adds VALUE to a sum in the memory's last word, and gives the sum */
#define COMMAND_PEEK  1 /* gives the word at the address in VALUE */
#define COMMAND_CALL  2 /* Keystone's call VALUE with a0 to a2 from WORDS; gives its a1 */
#define COMMAND_SPIN  3 /* until the command changes */
#define COMMAND_COUNT 4 /* puts cycle, time and instret in WORDS, from user mode */
#define COMMAND_CRASH 5 /* in user mode; the handler gives up as Eyrie does */
#define COMMAND_PRINT 6 /* the string at WORDS */

#define AT_COMMAND 0
#define AT_VALUE   1
#define AT_ENTRY   2 /* a1 to a7, as they were at the first entry */
#define AT_WORDS   9

#define KEYSTONE_EXTENSION 0x08424B45
#define CALL_RANDOM        3001
#define CALL_ATTEST        3002
#define CALL_STOP          3004
#define CALL_EXIT          3006

#endif
