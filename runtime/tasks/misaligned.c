/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/misaligned.h"

enum {
    OPCODE_LOAD = 0x03,
    OPCODE_LOAD_FLOAT = 0x07,
    OPCODE_STORE = 0x23,
    OPCODE_STORE_FLOAT = 0x27,

    VECTOR_UNIT_STRIDE = 0,
    VECTOR_STRIDED = 2,
    /* Kinds of unit stride. */
    VECTOR_WHOLE_REGISTERS = 8,
    VECTOR_FAULT_ONLY_FIRST = 16,
};

struct scalar {
    unsigned base;
    int64_t offset;
    unsigned size; /* 0: not a load or store */
    unsigned data;
    bool stores;
    bool is_float;
    bool is_signed;
};

static uint32_t bits(uint32_t word, unsigned high, unsigned low)
{
    return word >> low & ((2U << (high - low)) - 1);
}

static uint64_t integer(const struct misaligned_access *access, unsigned index)
{
    return index ? access->x[index] : 0;
}

static struct scalar decode(uint32_t word)
{
    unsigned opcode = bits(word, 6, 0);
    unsigned width = bits(word, 14, 12);
    bool stores = opcode == OPCODE_STORE || opcode == OPCODE_STORE_FLOAT;
    bool is_float = opcode == OPCODE_LOAD_FLOAT || opcode == OPCODE_STORE_FLOAT;
    int64_t offset = (int32_t)word >> 20;

    if (opcode == OPCODE_LOAD ? width == 7 : !(stores || is_float) || width > 3)
        return (struct scalar){0};
    return (struct scalar){
        .base = bits(word, 19, 15),
        .offset = stores ? (offset & ~31L) | bits(word, 11, 7) : offset,
        .size = 1U << width % 4,
        .data = stores ? bits(word, 24, 20) : bits(word, 11, 7),
        .stores = stores,
        .is_float = is_float,
        .is_signed = width < 4,
    };
}

/* The loads and stores of C, and the half words of Zcb. */
static struct scalar decode_compressed(uint32_t word)
{
    unsigned kind = bits(word, 14, 13);
    bool is_word = kind == 2;
    struct scalar scalar = {.base = 8 + bits(word, 9, 7),
                            .size = is_word ? 4 : 8,
                            .data = 8 + bits(word, 4, 2),
                            .stores = bits(word, 15, 15),
                            .is_float = kind == 1,
                            .is_signed = true};

    if (bits(word, 1, 0) == 0 && bits(word, 15, 12) == 8 && bits(word, 10, 10)) {
        scalar.size = 2;
        scalar.offset = bits(word, 5, 5) << 1;
        scalar.stores = bits(word, 11, 11);
        scalar.is_signed = bits(word, 6, 6);
    } else if (kind == 0 || bits(word, 0, 0)) {
        scalar.size = 0;
    } else if (bits(word, 1, 0) == 0) {
        scalar.offset =
            bits(word, 12, 10) << 3 |
            (is_word ? bits(word, 6, 6) << 2 | bits(word, 5, 5) << 6 : bits(word, 6, 5) << 6);
    } else if (scalar.stores) {
        scalar.base = SP;
        scalar.data = bits(word, 6, 2);
        scalar.offset = is_word ? bits(word, 12, 9) << 2 | bits(word, 8, 7) << 6
                                : bits(word, 12, 10) << 3 | bits(word, 9, 7) << 6;
    } else {
        scalar.base = SP;
        scalar.data = bits(word, 11, 7);
        scalar.offset =
            bits(word, 12, 12) << 5 | (is_word ? bits(word, 6, 4) << 2 | bits(word, 3, 2) << 6
                                               : bits(word, 6, 5) << 3 | bits(word, 4, 2) << 6);
    }
    return scalar;
}

static enum misaligned_outcome move_scalar(struct misaligned_access *access, struct scalar scalar)
{
    uint64_t value = 0;
    unsigned spare = 64 - 8 * scalar.size;

    if (scalar.size == 0)
        return MISALIGNED_REFUSED;
    if (scalar.stores)
        value = scalar.is_float ? access->floats->f[scalar.data] : integer(access, scalar.data);
    if (!access->move(access, &value, integer(access, scalar.base) + scalar.offset, scalar.size,
                      scalar.stores))
        return MISALIGNED_FAULTED;
    /* A narrow float is boxed in ones. */
    if (!scalar.stores && scalar.is_float)
        access->floats->f[scalar.data] = value | ~(UINT64_MAX >> spare);
    else if (!scalar.stores && scalar.data)
        access->x[scalar.data] =
            scalar.is_signed ? (uint64_t)((int64_t)(value << spare) >> spare) : value;
    return MISALIGNED_DONE;
}

/* An element of a group of registers, or NULL beyond the last register. */
static uint8_t *element(const struct misaligned_access *access, unsigned group, uint64_t index,
                        size_t size)
{
    uint64_t offset = group * access->vector_size + index * size;

    return offset + size <= REGISTERS * access->vector_size ? access->vectors->v + offset : NULL;
}

/* Goes on from the element at which the core stopped. What is masked off is left as it was. */
static enum misaligned_outcome move_vector(struct misaligned_access *access, uint32_t word)
{
    struct vectors *state = access->vectors;
    unsigned mode = bits(word, 27, 26);
    unsigned second = bits(word, 24, 20);
    bool is_indexed = mode % 2;
    bool is_whole = mode == VECTOR_UNIT_STRIDE && second == VECTOR_WHOLE_REGISTERS;
    size_t coded_size = 1U << (bits(word, 14, 12) % 4);
    size_t set_size = 1U << bits(state->type, 4, 3);
    size_t size = is_indexed ? set_size : coded_size;
    unsigned fields = bits(word, 31, 29) + 1;
    uint64_t length = is_whole ? fields * access->vector_size / size : state->length;
    /* The registers of each field: LMUL, scaled by the ratio of the sizes, and one at least. */
    unsigned eighths = 1U << ((bits(state->type, 2, 0) + 3) % 8);
    unsigned group = larger(eighths * size / set_size / 8, 1);

    fields = is_whole ? 1 : fields;
    for (; state->start < length; state->start++) {
        uint64_t index = state->start;
        uint64_t offset =
            index * (mode == VECTOR_STRIDED ? integer(access, second) : fields * size);
        const uint8_t *given = is_indexed ? element(access, second, index, coded_size) : NULL;

        if (index / 8 >= access->vector_size || (is_indexed && !given))
            return MISALIGNED_REFUSED;
        if (!bits(word, 25, 25) && !(state->v[index / 8] >> index % 8 & 1))
            continue;
        if (given) {
            offset = 0;
            memcpy(&offset, given, coded_size);
        }
        for (unsigned field = 0; field < fields; field++) {
            uint8_t *data = element(access, bits(word, 11, 7) + field * group, index, size);

            if (!data)
                return MISALIGNED_REFUSED;
            if (access->move(access, data,
                             integer(access, bits(word, 19, 15)) + offset + field * size, size,
                             bits(word, 6, 0) == OPCODE_STORE_FLOAT))
                continue;
            if (index == 0 || mode != VECTOR_UNIT_STRIDE || second != VECTOR_FAULT_ONLY_FIRST)
                return MISALIGNED_FAULTED;
            length = state->length = index;
            break;
        }
    }
    state->start = 0;
    return MISALIGNED_DONE;
}

enum misaligned_outcome misaligned_emulate(struct misaligned_access *access, uint32_t instruction)
{
    unsigned opcode = bits(instruction, 6, 0);
    bool is_compressed = bits(instruction, 1, 0) != 3;
    enum misaligned_outcome outcome;

    /* Single bytes, width 0, are never misaligned, but may be the indices. */
    if ((opcode == OPCODE_LOAD_FLOAT || opcode == OPCODE_STORE_FLOAT) &&
        (bits(instruction, 14, 12) == 0 || bits(instruction, 14, 12) > 4))
        outcome = access->vectors ? move_vector(access, instruction) : MISALIGNED_REFUSED;
    else
        outcome = move_scalar(access,
                              is_compressed ? decode_compressed(instruction) : decode(instruction));
    if (outcome == MISALIGNED_DONE)
        access->x[PC] += is_compressed ? 2 : 4;
    return outcome;
}
