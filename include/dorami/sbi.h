/* SPDX-License-Identifier: BSD-2-Clause */
/* DORAMI's own SBI extension: enclaves in a pool. Plain constants, for kernels and assembly too. */
#ifndef DORAMI_SBI_H
#define DORAMI_SBI_H

/* Calls follow the SBI convention: a7 = extension, a6 = function; a0 = error, a1 = value. */
#define DORAMI_SBI_EXTENSION 0x08444F52
#define DORAMI_SBI_VERSION   1

/*
 * Calls of the host. Addresses are physical; addresses and sizes are multiples of 4 KiB.
 * A bad range gives INVALID_ADDRESS (-5), any other bad argument INVALID_PARAM (-3), and an
 * enclave that is busy or in the wrong state INVALID_STATE (-10).
 */

/* () -> DORAMI_SBI_VERSION */
#define DORAMI_SBI_GET_VERSION 0
/* (base, size). Once a boot; the same range again gives ALREADY_AVAILABLE (-6). */
#define DORAMI_SBI_GIVE_POOL 1
/*
 * (base, size, shared base, shared size, flags) -> id, or FAILED (-1) when no id is free.
 * The host picks a free part of the pool: size bytes of enclave memory, followed by
 * DORAMI_CONTROL_SIZE bytes for the monitor. The shared buffer is the host's own RAM.
 */
#define DORAMI_SBI_CREATE 2
/* (id, source, size <= DORAMI_LOAD_MAX). Appends to the enclave's image and measures. */
#define DORAMI_SBI_LOAD 3
/* (id) -> DORAMI_AGAIN or 0. Zeroes the memory after the image and fixes the measurement. */
#define DORAMI_SBI_FINISH 4
/* (id) -> a DORAMI_EVENT in bits 0-31, the exit value in bits 32-63. Starts or resumes. */
#define DORAMI_SBI_RUN 5
/* (id) -> DORAMI_AGAIN or 0. Wipes and frees an enclave that is not running. */
#define DORAMI_SBI_DESTROY 6
/*
 * As CREATE, with a sixth argument: how many contexts, 1 to DORAMI_CONTEXTS_MAX, the enclave may
 * have. Each takes DORAMI_CONTROL_SIZE bytes after the memory. The number is not measured.
 * Release 1's monitor lacks the calls for threads, and gives NOT_SUPPORTED (-2).
 */
#define DORAMI_SBI_CREATE_THREADED 7
/*
 * (id, context, interrupt), as RUN, which runs context 0. Different contexts may run at once.
 * A non-zero `interrupt` asks for a trap; see ENABLE_THREADS.
 */
#define DORAMI_SBI_RUN_THREAD 8
/*
 * (base, size, shared base, shared size, loader size | runtime size << 32, application size).
 * As CREATE, for an enclave that is measured, entered and served as Keystone's are. RUN answers as
 * Keystone's run and resume do. Release 1's monitor gives NOT_SUPPORTED (-2).
 */
#define DORAMI_SBI_CREATE_KEYSTONE 9

/* Calls of an enclave. Addresses are virtual. */

/* () -> 64 random bits, or FAILED (-1) on a machine with no entropy source */
#define DORAMI_SBI_RANDOM 16
/* (struct dorami_report *, data, size <= 1024, purpose) */
#define DORAMI_SBI_ATTEST 17
/* (key of DORAMI_SEALING_KEY_SIZE bytes, identifier, size <= DORAMI_SEALING_ID_MAX) */
#define DORAMI_SBI_SEALING_KEY 18
/* (). Returns to the host with DORAMI_EVENT_CALL. */
#define DORAMI_SBI_CALL_HOST 19
/* (32-bit value). Returns to the host with DORAMI_EVENT_EXIT. No context can be run again. */
#define DORAMI_SBI_EXIT 20
/*
 * () -> how many contexts the enclave may have. From now on the host may interrupt a context that
 * stopped in user mode or with sstatus.SIE set: it then resumes at stvec's base, as after a
 * supervisor software interrupt. At any other moment the request is dropped.
 */
#define DORAMI_SBI_ENABLE_THREADS 21
/*
 * (pc, argument) -> the number of a new context, counting from 1, or FAILED (-1) if there is no
 * room. It starts in supervisor mode with the caller's satp, stvec and scounteren, the argument in
 * a0 and zero elsewhere. It lasts as long as the enclave. Each entry to a context fences the TLB,
 * and the instruction cache too if the context last ran on another hart.
 */
#define DORAMI_SBI_ADD_THREAD 22
/*
 * (key of DORAMI_SEALING_KEY_SIZE bytes, struct dorami_signed *, version). The key of that author,
 * name and version on this device. DENIED (-4) unless the author signed the caller's measurement,
 * with that version or a later one; the structure's own measurement is ignored.
 */
#define DORAMI_SBI_AUTHOR_KEY 23

#define DORAMI_EVENT_EXIT      0
#define DORAMI_EVENT_INTERRUPT 1 /* the host has an interrupt to take; run again */
#define DORAMI_EVENT_CALL      2
#define DORAMI_EVENT_FAULT     3 /* the enclave's trap handler cannot run; it has ended */

#define DORAMI_AGAIN            1
#define DORAMI_FLAG_DEBUG       1
#define DORAMI_CONTROL_SIZE     0x2000
#define DORAMI_CONTEXTS_MAX     4096
#define DORAMI_LOAD_MAX         0x4000
#define DORAMI_POOL_ENCLAVES    496
#define DORAMI_SEALING_KEY_SIZE 64
#define DORAMI_SEALING_ID_MAX   4096

/*
 * An enclave starts in supervisor mode at its first byte, with translation off and
 *   a1 = base, a2 = memory size, a3 = flags, a5 = end of the image (physical),
 *   a6 = shared base, a7 = shared size, and every other register zero.
 * It gets its own exceptions and no interrupts.
 *
 * Its measurement is SHA3-512 of four little-endian 64-bit words, DORAMI_MEASUREMENT_MAGIC,
 * DORAMI_SBI_VERSION, memory size and flags, followed by the image.
 */
#define DORAMI_MEASUREMENT_MAGIC 0x452D494D41524F44 /* "DORAMI-E" */

#endif
