"""SHA-3 and signatures against hashlib and a Python Ed25519: on the host, and as in the monitor."""
import ctypes
import hashlib
import random

import pytest
from harness import BUILD, QEMU, run
from reference_ed25519 import Key, encoded_multiple, with_unreduced_response

PATTERN = bytes((i * i + i // 7) % 256 for i in range(2048))
STACK_PAINT = b"\xa5"


@pytest.fixture(scope="module")
def library():
    loaded = ctypes.CDLL(BUILD / "tests/crypto/crypto.so")
    loaded.ed25519_verify.restype = ctypes.c_bool
    return loaded


def sized(data):
    return data, ctypes.c_size_t(len(data))


def run_bare(cpu, status):
    """Gives the values that bare_vectors.c printed, by their labels."""
    output = run(QEMU, "-M", "virt", "-cpu", cpu, "-icount", "shift=0", "-display", "none",
                 "-nic", "none", "-serial", "stdio",
                 "-bios", BUILD / "tests/crypto/bare_vectors.bin", status=status).stdout
    values = {}
    for label, digits in map(str.split, output.splitlines()):
        values.setdefault(label, []).append(bytes.fromhex(digits))
    return values


@pytest.fixture(scope="module")
def bare():
    return run_bare("rv64,zbb=on", 0)


@pytest.fixture(scope="module")
def expected():
    return {"hash": [hashlib.sha3_512(PATTERN[n % 3 * 4:][:n]).digest() for n in range(300)],
            "signature": [Key(PATTERN[i:][:32]).sign(PATTERN[i:][:i * 73]) for i in range(16)]}


def test_the_oracle_with_sha512_gives_the_first_public_key_of_rfc_8032():
    seed = bytes.fromhex("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60")
    key = Key(seed, hashlib.sha512)
    assert key.public.hex() == "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"
    assert key.sign(b"").hex().startswith("e5564300c360ac729086e2cc806e828a")
    assert key.sign(b"").hex().endswith("655141438e7a100b")


def test_hashing_in_any_pieces_matches_hashlib_and_wipes_the_state(library):
    generator = random.Random(1)
    state, digest = ctypes.create_string_buffer(208), ctypes.create_string_buffer(64)
    for _ in range(500):
        pieces = [generator.randbytes(generator.choice([0, 1, 7, 8, 64, 71, 72, 73, 144, 4096]))
                  for _ in range(generator.randrange(6))]
        library.sha3_init(state)
        for piece in pieces:
            library.sha3_update(state, *sized(piece))
        library.sha3_final(digest, state)
        assert digest.raw == hashlib.sha3_512(b"".join(pieces)).digest()
        assert not any(state.raw)


def test_host_signatures_match_the_oracle_and_verify(library):
    generator = random.Random(2)
    key, signature = ctypes.create_string_buffer(96), ctypes.create_string_buffer(64)
    for size in range(0, 1200, 100):
        seed, message = generator.randbytes(32), generator.randbytes(size)
        library.ed25519_key_from_seed(key, seed)
        library.ed25519_sign(signature, key, *sized(message))
        oracle = Key(seed)
        assert (key.raw[64:], signature.raw) == (oracle.public, oracle.sign(message))
        assert library.ed25519_verify(signature, oracle.public, *sized(message))
        assert not library.ed25519_verify(signature, oracle.public, *sized(message + b"x"))


def test_an_unreduced_response_is_refused(library):
    key = Key(PATTERN[:32])
    forged = with_unreduced_response(key.sign(b"text"))
    assert not library.ed25519_verify(forged, key.public, *sized(b"text"))


def test_the_neutral_key_for_which_anyone_can_sign_is_refused(library):
    forged = encoded_multiple(5) + (5).to_bytes(32, "little")
    assert not library.ed25519_verify(forged, encoded_multiple(0), *sized(b"text"))


@pytest.mark.parametrize("kind", ["hash", "signature"])
def test_both_permutations_match_the_oracles_in_machine_mode(bare, expected, kind):
    assert bare[kind] == expected[kind] * 2


def test_a_hart_without_zbb_traps_only_once_zbb_is_asked_for(expected):
    printed = run_bare("rv64,zbb=off", 1)
    assert {kind: printed[kind] for kind in expected} == expected


def test_signing_takes_the_same_instructions_for_every_key(bare):
    assert len(set(bare["cost"][:4])) == 1


def test_signing_fits_in_4_kib_of_stack_and_leaves_no_secret_there(bare):
    stack = bare["stack"][0].lstrip(STACK_PAINT)
    assert 0 < len(stack) <= 4096
    key = Key(PATTERN[:32])
    nonce = key.nonce(PATTERN[:200]).to_bytes(32, "little")
    for secret in key.scalar.to_bytes(32, "little"), key.prefix, nonce:
        assert not any(secret[i:i + 8] in stack for i in range(0, 32, 8))
    assert signed_digits(nonce)[:16] not in stack


def signed_digits(scalar):
    """A scalar as libsodium holds it while multiplying: base 16, with digits from -8 to 7."""
    shifted = int.from_bytes(scalar, "little") + int("8" * 64, 16)
    return bytes(((shifted >> 4 * i & 15) - 8) % 256 for i in range(64))
