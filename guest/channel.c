/* SPDX-License-Identifier: BSD-2-Clause */
#include "guest/channel.h"

enum {
    DELIMITER = 0xC0,
    ESCAPE = 0xC1,
    ESCAPE_MASK = 0x20
};

size_t frame_encode(uint8_t encoded[FRAME_ENCODED_MAX], struct frame frame)
{
    uint8_t *next = encoded;

    *next++ = DELIMITER;
    *next++ = (uint8_t)frame.kind;
    for (size_t i = 0; i < frame.size; i++) {
        uint8_t byte = frame.payload[i];

        if (byte == DELIMITER || byte == ESCAPE) {
            *next++ = ESCAPE;
            byte ^= ESCAPE_MASK;
        }
        *next++ = byte;
    }
    *next++ = DELIMITER;
    return (size_t)(next - encoded);
}

void frame_decode(struct frame_decoder *decoder, const uint8_t *bytes, size_t size,
                  void (*handle)(struct frame frame))
{
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == DELIMITER) {
            if (decoder->in_frame && decoder->size > 0)
                handle((struct frame){decoder->bytes[0], decoder->bytes + 1, decoder->size - 1});
            decoder->in_frame = true;
            decoder->escaped = false;
            decoder->size = 0;
        } else if (bytes[i] == ESCAPE) {
            decoder->escaped = true;
        } else if (decoder->size == sizeof(decoder->bytes)) {
            decoder->in_frame = false;
        } else {
            decoder->bytes[decoder->size++] = bytes[i] ^ (decoder->escaped ? ESCAPE_MASK : 0);
            decoder->escaped = false;
        }
    }
}
