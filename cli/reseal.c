/* SPDX-License-Identifier: BSD-2-Clause */
/* For whoever holds the device key: docs/attestation.md has the keys that this derives. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "cli/image/file.h"
#include "cli/key_file.h"
#include "cli/pasted.h"
#include "cli/signed_file.h"
#include "lib/crypto/ed25519.h"
#include "lib/crypto/wipe.h"
#include "lib/formats/sealed.h"

#define SEALED_LIMIT (1UL << 30)

enum {
    IMAGE,
    DEVICE_KEY,
    ENCLAVE,
    SIGNED,
    VALUES
};

/* The second input of the monitor's derivation. */
enum {
    SEALING_KEY = 0,
    AUTHOR_KEY = 2
};

static const struct option options[] = {
    {"image", required_argument, NULL, IMAGE},
    {"device-key", required_argument, NULL, DEVICE_KEY},
    {"enclave", required_argument, NULL, ENCLAVE},
    {"signed", required_argument, NULL, SIGNED},
    {"output", required_argument, NULL, 'o'},
    {0},
};

struct part {
    const void *bytes;
    size_t size;
};

static void hash(void *digest, struct part first, struct part second, struct part third)
{
    struct sha3 state;

    sha3_init(&state);
    sha3_update(&state, first.bytes, first.size);
    sha3_update(&state, second.bytes, second.size);
    sha3_update(&state, third.bytes, third.size);
    sha3_final(digest, &state);
}

#define WHOLE(object) ((struct part){&(object), sizeof(object)})
#define TEXT(text)    ((struct part){text, strlen(text)})
#define NOTHING       TEXT("")

static void derive_root(uint8_t root[SHA3_SIZE], const char *image_path, const char *key_path)
{
    const struct image_header *image =
        image_file_open(image_path, cli_read_file(image_path, WINDOW_SIZE));
    uint32_t policy[] = {!!(image->config.flags & IMAGE_UNPROTECTED),
                         image->config.security_version};
    struct ed25519_key device;
    uint8_t seed[32];

    if (!key_path && (image->config.flags & IMAGE_HANDOVER))
        cli_refuse("%s holds no key; give the one that is handed over, with --device-key",
                   image_path);
    memcpy(seed, image->device_seed, sizeof(seed));
    if (key_path)
        key_file_read(seed, key_path, DEVICE_KEY_FILE);
    ed25519_key_from_seed(&device, seed);
    hash(root, WHOLE(device.secret), TEXT("DORAMI sealing 1"), WHOLE(policy));
    wipe(seed, sizeof(seed));
    wipe(&device, sizeof(device));
}

/* Encrypts or decrypts. */
static void apply_stream(struct blob data, const struct sealed_header *header,
                         const struct sealed_keys *keys)
{
    uint8_t key[SHA3_SIZE];

    sealed_make_stream_key(key, keys, header);
    for (size_t at = 0; at < data.size; at += SHA3_SIZE)
        sealed_mask(data.bytes + at, data.size - at < SHA3_SIZE ? data.size - at : SHA3_SIZE, at,
                    key);
}

static void compute_tag(uint8_t digest[SHA3_SIZE], struct blob data,
                        const struct sealed_header *header, const struct sealed_keys *keys)
{
    struct sha3 state;

    sealed_start_tag(&state, keys, header);
    sha3_update(&state, data.bytes, data.size);
    sha3_final(digest, &state);
}

static bool unseal(struct blob data, const struct sealed_header *header, struct part root,
                   struct part measurement)
{
    uint64_t kind = SEALING_KEY;
    uint8_t digest[SHA3_SIZE];
    struct sealed_keys keys;

    hash(digest, measurement, TEXT(SEALED_USE), NOTHING);
    hash(&keys, root, WHOLE(kind), WHOLE(digest));
    apply_stream(data, header, &keys);
    compute_tag(digest, data, header, &keys);
    return sealed_has_tag(header, digest);
}

static void seal(struct blob data, struct sealed_header *header, struct part root,
                 const struct dorami_identity *identity)
{
    uint64_t kind = AUTHOR_KEY;
    uint8_t digest[SHA3_SIZE];
    struct sealed_keys keys;

    header->format = SEALED_TO_AUTHOR;
    header->version = identity->version;
    if (getrandom(header->nonce, sizeof(header->nonce), 0) != sizeof(header->nonce))
        cli_refuse("the kernel gave no random bytes: %s; try again", strerror(errno));
    hash(digest, root, WHOLE(kind), WHOLE(*identity));
    hash(&keys, WHOLE(digest), TEXT(SEALED_USE), NOTHING);
    compute_tag(digest, data, header, &keys);
    memcpy(header->tag, digest, sizeof(header->tag));
    apply_stream(data, header, &keys);
}

static struct blob read_sealed(const char *path)
{
    struct blob file = cli_read_file(path, SEALED_LIMIT);
    const struct sealed_header *header = (const void *)file.bytes;

    if (file.size < sizeof(*header) || header->magic != SEALED_MAGIC)
        cli_refuse("%s is not sealed data; give just what dorami_seal gave", path);
    if (header->format != SEALED_TO_MEASUREMENT)
        cli_refuse(
            "%s is not sealed to a measurement; a signed enclave's later versions open it as it is",
            path);
    return file;
}

static int reseal(int argc, char **argv)
{
    const char *values[VALUES] = {0};
    const char *output = NULL;
    struct dorami_signed signed_as;
    uint8_t root[SHA3_SIZE];

    for (int option; (option = cli_next_option(argc, argv, "o:", options)) != -1;)
        *(option == 'o' ? &output : &values[option]) = optarg;
    if (!values[IMAGE] || !values[ENCLAVE] || !values[SIGNED] || !output || argc - optind != 1)
        cli_refuse("give one sealed file, --image, --enclave, --signed and -o; see 'dorami reseal "
                   "--help'");
    cli_check_output(output);
    cli_refuse_overwriting(output, argv[optind]);
    for (int i = 0; i < VALUES; i++)
        cli_refuse_overwriting(output, values[i]);

    struct blob file = read_sealed(argv[optind]);
    struct sealed_header *header = (void *)file.bytes;
    struct blob data = {file.bytes + sizeof(*header), file.size - sizeof(*header)};
    struct pasted enclave = pasted_argument("--enclave", values[ENCLAVE], VALUE_ENCLAVE, FORM_ANY);
    uint8_t measurement[DORAMI_HASH_SIZE];

    pasted_take(measurement, &enclave, VALUE_ENCLAVE, "dorami measure");
    signed_file_read(&signed_as, values[SIGNED]);
    derive_root(root, values[IMAGE], values[DEVICE_KEY]);
    if (!unseal(data, header, WHOLE(root), WHOLE(measurement))) {
        cli_warn("%s does not open: it is changed, or the device key, the image's security version "
                 "or --enclave is not the one that sealed it",
                 argv[optind]);
        return EXIT_FINDING;
    }
    seal(data, header, WHOLE(root), &signed_as.identity);
    cli_write_file(output, file.bytes, file.size, false);
    return 0;
}

const struct command reseal_command = {
    .name = "reseal",
    .summary = "hand an unsigned enclave's sealed data to a signed one",
    .help = "Usage: dorami reseal SEALED --image IMAGE --enclave HASH --signed FILE -o OUTPUT\n"
            "\n"
            "Opens what an unsigned enclave of any release sealed, and seals it for a signed one.\n"
            "It needs the device's private key, so run it where that is kept.\n"
            "Exit status: 0 done, 1 the data does not open, 2 unusable input.\n"
            "\n"
            "Options:\n"
            "  --image IMAGE      the device's image, for its key and security version\n"
            "  --device-key KEY   the private key, if the image does not hold it\n"
            "  --enclave HASH     the measurement of the enclave that sealed the data\n"
            "  --signed FILE      from 'dorami sign': whose data it becomes, from that version on\n"
            "  -o, --output FILE  where to write it; SEALED stays as it is\n"
            "\n"
            "Examples:\n"
            "  dorami reseal old.sealed --image keyed.bin --signed notes.signed -o new.sealed \\\n"
            "      --enclave \"$(dorami measure --runtime old-runtime.bin ./notes)\"\n",
    .run = reseal,
};
