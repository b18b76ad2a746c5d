"""Keystone enclaves that the host makes with the pool's calls."""
import hashlib

from hand_made import SHARED_SIZE, SIZE, KeystoneEnclave, PooledKeystoneEnclave, padded
from interface import CONTROL_SIZE, DORAMI, KEYSTONE, PAGE, Error, Keystone, Pool, Status
from remote import assemble, words

EXIT = KeystoneEnclave.exit
REPORT_AND_KEY = f"""
    mv s0, a6; mv s1, a1; li a7, {KEYSTONE}
    mv a0, s0; li a2, 8; li a6, {Keystone.ATTEST:d}; ecall; mv s2, a0
    addi a0, s0, 1352; mv a1, s1; li a6, {Keystone.SEALING_KEY:d}; ecall; or a0, a0, s2; {EXIT}"""


def test_it_has_the_report_and_the_sealing_key_of_any_keystone_enclave(machine):
    image = padded(assemble(REPORT_AND_KEY)) + bytes(range(256)) * 80
    results = []
    for place, kind in enumerate([KeystoneEnclave, PooledKeystoneEnclave]):
        enclave = kind(machine, image, place, runtime=PAGE, application=3 * PAGE)
        assert enclave.run() == (Status.OK, 0)
        results.append(machine.read(enclave.shared, 1352 + 192))
    assert results[0] == results[1] and any(results[0][1352:])


def test_it_starts_and_answers_as_keystone_s_do(machine):
    image = padded(assemble(f"""
        .irp n, 10, 11, 12, 13, 14, 15, 16, 17; sd x\\n, 8 * (\\n - 10)(a6); .endr
        {KeystoneEnclave.call_host}; li a0, 0; ecall; li a0, 0x123456789A; {EXIT}"""))
    enclave = PooledKeystoneEnclave(machine, image + bytes(4 * PAGE), runtime=PAGE,
                                    application=3 * PAGE)
    assert [enclave.run()[0] for _ in range(2)] == [Status.EDGE_CALL, Status.INTERRUPTED]
    assert enclave.run() == (Status.OK, 0x123456789A)
    assert enclave.run() == (Error.INVALID_STATE, 0)
    starts = [enclave.base + pages * PAGE for pages in (1, 3, 5)]
    assert machine.words(enclave.shared, 8) == (0, enclave.base, SIZE, *starts, enclave.shared,
                                                SHARED_SIZE)
    assert not machine.host.can_read(enclave.base)
    assert enclave.destroy() == (0, 0)
    assert not any(machine.read(enclave.base, SIZE + CONTROL_SIZE))


def test_it_has_none_of_the_pool_s_calls(machine):
    program = f"li a7, {DORAMI}; li a6, {Pool.RANDOM:d}; ecall; {EXIT}"
    assert PooledKeystoneEnclave(machine, program).run() == (Status.OK, Error.NOT_SUPPORTED)


def test_no_sizes_give_it_the_measurement_of_a_pool_enclave(machine):
    """What a pool enclave's measurement hashes starts with this word."""
    code = padded(assemble(REPORT_AND_KEY))
    magic = int.from_bytes(b"DORAMI-E", "little")
    enclave = PooledKeystoneEnclave(machine, code, sizes=(magic, SIZE))
    assert enclave.run() == (Status.OK, 0)
    assert machine.read(enclave.shared, 64) == hashlib.sha3_512(
        words(magic % 2**32, magic >> 32, SIZE) + code).digest()


def test_they_need_no_pmp_entries(machine):
    enclaves = [PooledKeystoneEnclave(machine, f"li a0, {place}; {EXIT}", place)
                for place in range(20)]
    assert [enclave.run() for enclave in enclaves] == [(Status.OK, place) for place in range(20)]
