/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The input is read twice: for the tag, and for the output. It may lie in a mapping of the host's
 * file and differ the second time, so the tag is computed then too.
 */
#include "lib/formats/sealed.h"
#include "runtime/calls/table.h"
#include "runtime/machine/identity.h"
#include "runtime/machine/random.h"

struct job {
    struct sealed_header header;
    struct sealed_keys keys;
    uint8_t stream_key[SHA3_SIZE];
    uint8_t digest[SHA3_SIZE];
    bool unseals;
    uint64_t input;
    uint64_t size;
};

/* Computes the digest. Given an output, it also encrypts or decrypts to there. */
static long pass(struct job *job, const uint64_t *output)
{
    uint8_t block[SHA3_SIZE];
    struct sha3 hash;
    long result = 0;

    sealed_start_tag(&hash, &job->keys, &job->header);
    for (uint64_t offset = 0; offset < job->size && result == 0; offset += SHA3_SIZE) {
        size_t size = smaller(job->size - offset, SHA3_SIZE);

        result = user_read(block, job->input + offset, size);
        if (job->unseals)
            sealed_mask(block, size, offset, job->stream_key);
        sha3_update(&hash, block, size);
        if (output && !job->unseals)
            sealed_mask(block, size, offset, job->stream_key);
        if (output && result == 0)
            result = user_write(*output + offset, block, size);
    }
    sha3_final(job->digest, &hash);
    wipe(block, sizeof(block));
    return result;
}

static long write_output(struct job *job, uint64_t output)
{
    static const uint8_t zeros[SHA3_SIZE];
    long result = pass(job, &output);

    if (result == 0 && !sealed_has_tag(&job->header, job->digest))
        result = -EBADMSG;
    for (uint64_t offset = 0; result < 0 && offset < job->size; offset += SHA3_SIZE)
        if (user_write(output + offset, zeros, smaller(job->size - offset, SHA3_SIZE)) < 0)
            break;
    return result;
}

static long seal_with(struct job *job, uint64_t output)
{
    random_fill(job->header.nonce, sizeof(job->header.nonce));
    if (pass(job, NULL) < 0)
        return -EFAULT;
    memcpy(job->header.tag, job->digest, sizeof(job->header.tag));
    sealed_make_stream_key(job->stream_key, &job->keys, &job->header);
    if (user_write(output, &job->header, sizeof(job->header)) < 0)
        return -EFAULT;
    return write_output(job, output + sizeof(job->header));
}

/* Nothing is written before the tag is found right. */
static long unseal_with(struct job *job, uint64_t output)
{
    job->unseals = true;
    sealed_make_stream_key(job->stream_key, &job->keys, &job->header);
    if (pass(job, NULL) < 0)
        return -EFAULT;
    return sealed_has_tag(&job->header, job->digest) ? write_output(job, output) : -EBADMSG;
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
