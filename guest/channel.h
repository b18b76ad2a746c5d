/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The frames between `dorami boot` and the guest's agent. They travel apart from the console and
 * are delimited as in SLIP, so that both ends find the next frame after a reset.
 */
#ifndef GUEST_CHANNEL_H
#define GUEST_CHANNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FRAME_PAYLOAD_MAX 16000
#define FRAME_ENCODED_MAX (2 * FRAME_PAYLOAD_MAX + 3)

enum frame_kind {
    /* To the guest. */
    FRAME_ARGUMENTS = 1, /* a piece of the command, each word of which ends with a zero */
    FRAME_FETCH_NAMES,   /* likewise, of the files to send when it has ended */
    FRAME_START,         /* one byte: enum streams */
    FRAME_INPUT,         /* keys, or an answer to FRAME_WANT_INPUT; an empty one ends the input */
    FRAME_WINDOW,        /* struct winsize */
    /* To the host. */
    FRAME_READY,
    FRAME_WANT_INPUT,
    FRAME_OUTPUT,
    FRAME_ERROR_OUTPUT,
    FRAME_FILE_DATA,
    FRAME_FILE_END, /* why the file could not be read, or nothing */
    FRAME_EXIT      /* one byte: the status */
};

enum streams {
    STREAMS_APART,
    STREAMS_MERGED, /* one pipe keeps the order of output and errors */
    STREAMS_TERMINAL
};

struct frame {
    enum frame_kind kind;
    const uint8_t *payload;
    size_t size;
};

/* Starts as zeros. */
struct frame_decoder {
    bool in_frame;
    bool escaped;
    size_t size;
    uint8_t bytes[1 + FRAME_PAYLOAD_MAX];
};

size_t frame_encode(uint8_t encoded[FRAME_ENCODED_MAX], struct frame frame);

/* Calls `handle` for each frame that these bytes complete. Overlong frames are dropped. */
void frame_decode(struct frame_decoder *decoder, const uint8_t *bytes, size_t size,
                  void (*handle)(struct frame frame));

#endif
