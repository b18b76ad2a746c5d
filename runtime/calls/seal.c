/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A synthetic-IV construction on SHA3-512, which a secret prefix makes a pseudorandom function.
 * The tag seeds the key stream, so a repeated nonce shows only that two plaintexts are equal.
 */
#include "lib/sealed.h"
#include "lib/sha3.h"
#include "lib/wipe.h"
#include "runtime/calls/table.h"
#include "runtime/machine/identity.h"
#include "runtime/machine/random.h"

struct job {
    struct sealed_header header;
    struct sealed_keys keys;
    uint8_t stream_key[SHA3_SIZE];
    uint64_t input;
    uint64_t size;
};

static void derive_stream_key(struct job *job)
{
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, job->keys.stream, sizeof(job->keys.stream));
    sha3_update(&hash, job->header.tag, sizeof(job->header.tag));
    sha3_final(job->stream_key, &hash);
}

/* Reads the input's block at an offset, with or without the key stream laid over it. */
static long read_block(uint8_t block[SHA3_SIZE], const struct job *job, uint64_t offset,
                       bool masked)
{
    size_t size = smaller(job->size - offset, SHA3_SIZE);
    uint8_t mask[SHA3_SIZE];
    struct sha3 hash;

    if (user_read(block, job->input + offset, size) < 0)
        return -EFAULT;
    if (masked) {
        sha3_init(&hash);
        sha3_update(&hash, job->stream_key, sizeof(job->keys.stream));
        sha3_update(&hash, &offset, sizeof(offset));
        sha3_final(mask, &hash);
        for (size_t i = 0; i < size; i++)
            block[i] ^= mask[i];
        wipe(mask, sizeof(mask));
    }
    return (long)size;
}

static long compute_tag(uint8_t digest[SHA3_SIZE], const struct job *job, bool input_is_sealed)
{
    struct sha3 hash;
    long size = 0;

    sha3_init(&hash);
    sha3_update(&hash, job->keys.tag, sizeof(job->keys.tag));
    sha3_update(&hash, &job->header, offsetof(struct sealed_header, tag));
    for (uint64_t offset = 0; offset < job->size && size >= 0; offset += SHA3_SIZE) {
        size = read_block(digest, job, offset, input_is_sealed);
        sha3_update(&hash, digest, size < 0 ? 0 : size);
    }
    sha3_final(digest, &hash);
    return size < 0 ? size : 0;
}

static long write_masked(uint64_t output, const struct job *job)
{
    uint8_t block[SHA3_SIZE];
    long result = 0;

    for (uint64_t offset = 0; offset < job->size && result == 0; offset += SHA3_SIZE) {
        long size = read_block(block, job, offset, true);

        result = size < 0 ? size : user_write(output + offset, block, size);
    }
    wipe(block, sizeof(block));
    return result;
}

static long seal_with(struct job *job, uint64_t output)
{
    uint8_t digest[SHA3_SIZE];

    random_fill(job->header.nonce, sizeof(job->header.nonce));
    if (compute_tag(digest, job, false) < 0)
        return -EFAULT;
    memcpy(job->header.tag, digest, sizeof(job->header.tag));
    derive_stream_key(job);
    if (user_write(output, &job->header, sizeof(job->header)) < 0)
        return -EFAULT;
    return write_masked(output + sizeof(job->header), job);
}

/* Nothing is written before the tag is found right. */
static long unseal_with(struct job *job, uint64_t output)
{
    uint8_t digest[SHA3_SIZE];
    uint8_t difference = 0;

    derive_stream_key(job);
    if (compute_tag(digest, job, true) < 0)
        return -EFAULT;
    for (size_t i = 0; i < sizeof(job->header.tag); i++)
        difference |= digest[i] ^ job->header.tag[i];
    wipe(digest, sizeof(digest));
    return difference ? -EBADMSG : write_masked(output, job);
}

static bool overlap(uint64_t first, uint64_t first_size, uint64_t second, uint64_t second_size)
{
    return first_size > 0 && second_size > 0 &&
           (first - second < second_size || second - first < first_size);
}

static long finish(struct job *job, long (*work)(struct job *, uint64_t), uint64_t output,
                   uint64_t output_size)
{
    long result = identity_key(&job->keys, SEALED_USE, job->header.version);

    if (result == 0)
        result = work(job, output);
    wipe(job, sizeof(*job));
    return result < 0 ? result : (long)output_size;
}

static enum sealed_format own_format(void)
{
    return identity_is_signed() ? SEALED_TO_AUTHOR : SEALED_TO_MEASUREMENT;
}

static long seal(uint64_t output, uint64_t capacity, uint64_t input, uint64_t size)
{
    struct job job = {.header = {SEALED_MAGIC, own_format(), identity_version(), {0}, {0}},
                      .input = input,
                      .size = size};

    if (capacity < sizeof(job.header) || capacity - sizeof(job.header) < size)
        return -ERANGE;
    if (overlap(output, size + sizeof(job.header), input, size))
        return -EINVAL;
    return finish(&job, seal_with, output, size + sizeof(job.header));
}
SERVE_NUMBER(seal, DORAMI_CALL_SEAL, "xlxl", seal(a[0], a[1], a[2], a[3]));

static long unseal(uint64_t output, uint64_t capacity, uint64_t input, uint64_t size)
{
    struct job job = {.input = input + sizeof(job.header), .size = size - sizeof(job.header)};

    if (size < sizeof(job.header))
        return -EBADMSG;
    if (user_read(&job.header, input, sizeof(job.header)) < 0)
        return -EFAULT;
    if (job.header.magic != SEALED_MAGIC || job.header.format != own_format() ||
        (job.header.version != 0 && !identity_is_signed()))
        return -EBADMSG;
    if (capacity < job.size)
        return -ERANGE;
    if (overlap(output, job.size, input, size))
        return -EINVAL;
    return finish(&job, unseal_with, output, job.size);
}
SERVE_NUMBER(unseal, DORAMI_CALL_UNSEAL, "xlxl", unseal(a[0], a[1], a[2], a[3]));
