/* SPDX-License-Identifier: BSD-2-Clause */
/* What layouts.c shows of a compartment's place, and the proof of its view starts from. */
#ifndef TESTS_PROOFS_PLACES_H
#define TESTS_PROOFS_PLACES_H

#include "lib/crossing.h"
#include "lib/formats/image.h"

static inline bool is_in_order(struct image_place place)
{
    return (place.start | place.port | place.data | place.end) % PAGE_SIZE == 0 &&
           place.start < place.port && place.port < place.data &&
           place.data - place.port > CROSSING_LANDING && place.data < place.end;
}

#endif
