"""The monitor's keys for signed enclaves, against Python's own reckoning."""
import hashlib
import struct

import pytest

from attestation.reference_report import author_signature, identity
from hand_made import PoolEnclave
from interface import Error
from reference_ed25519 import Key, with_unreduced_response
from remote import words

DEVICE, AUTHOR, OTHER = Key(bytes(32)), Key(b"a" * 32), Key(b"b" * 32)
NAME = b"notes"


def expected_key(version, debug=False):
    """Stored data is lost if any later release derives it otherwise."""
    root = hashlib.sha3_512(DEVICE.scalar.to_bytes(32, "little") + DEVICE.prefix
                            + b"DORAMI sealing 1" + struct.pack("<II", 0, 0)).digest()
    return hashlib.sha3_512(root + words(2 + debug) + identity(AUTHOR, NAME, version)).digest()


def ask(enclave, signature, version):
    """The key, or the error."""
    enclave.machine.write(enclave.spare, signature)
    enclave.machine.write(enclave.buffer, bytes(64))
    error, _ = enclave.service("AUTHOR_KEY", enclave.buffer, enclave.spare, version)
    key = enclave.machine.read(enclave.buffer, 64)
    assert any(key) == (error == 0)
    return error or key


@pytest.fixture
def enclave(machine):
    return PoolEnclave(machine)


def test_a_version_gets_its_own_key_and_earlier_ones_but_no_later_one(enclave):
    signature = author_signature(AUTHOR, NAME, 5, enclave.measurement)
    assert [ask(enclave, signature, version) for version in (5, 0, 6, -1)] == [
        expected_key(5), expected_key(0), Error.DENIED, Error.DENIED]


def test_a_signature_of_another_program_gets_no_key(enclave):
    assert ask(enclave, author_signature(AUTHOR, NAME, 5, bytes(64)), 5) == Error.DENIED


def test_no_part_of_a_signature_can_be_replaced(enclave):
    good, other_author, other_name, later = (
        author_signature(*parts, enclave.measurement) for parts in
        [(AUTHOR, NAME, 5), (OTHER, NAME, 5), (AUTHOR, b"other", 5), (AUTHOR, NAME, 6)])
    for forged in (other_author[:-64] + good[-64:], good[:-64] + other_author[-64:],
                   other_name[:-64] + good[-64:], later[:-64] + good[-64:],
                   good[:-64] + with_unreduced_response(good[-64:])):
        assert ask(enclave, forged, 5) == Error.DENIED
    assert len({ask(enclave, each, 5) for each in (good, other_author, other_name)}) == 3


def test_what_an_author_signed_for_another_purpose_gets_no_key(enclave):
    signature = author_signature(AUTHOR, NAME, 5, enclave.measurement, magic=b"DORAMI-R")
    assert ask(enclave, signature, 5) == Error.DENIED


def test_a_debug_enclave_gets_other_keys(machine):
    enclave = PoolEnclave(machine, flags=1)
    key = ask(enclave, author_signature(AUTHOR, NAME, 5, enclave.measurement), 5)
    assert key == expected_key(5, debug=True) != expected_key(5)


def test_both_addresses_are_the_callers_own_and_no_key_stays_behind(enclave, machine):
    monitor_data = 0x80180000
    signature = author_signature(AUTHOR, NAME, 5, enclave.measurement)
    machine.write(enclave.spare, signature)
    for key, claim in (monitor_data, enclave.spare), (enclave.buffer, monitor_data):
        assert enclave.service("AUTHOR_KEY", key, claim, 5)[0] == Error.INVALID_ADDRESS
    assert ask(enclave, signature, 5)[:16] not in machine.read(monitor_data, 0x70000)
