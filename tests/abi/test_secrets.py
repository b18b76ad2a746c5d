"""Reports, sealing keys and random numbers, against Python's own reckoning of the key chain."""
import hashlib

import pytest

from bare.runner import CPUS, WINDOW
from hand_made import (HIGH, READ, SCRATCH, SHARED_SIZE, SIZE, WRITE, KeystoneEnclave, PoolEnclave,
                       turn_paging_on)
from harness import QEMU, dorami, run
from interface import KEYSTONE, MIB, PAGE, Error, Keystone, Status
from reference_ed25519 import Key
from remote import words

DEVICE = Key(bytes(32))
MONITOR_DATA = WINDOW + 0x180000


def monitor_key(report):
    """As docs/attestation.md derives it from the development key."""
    secret = DEVICE.scalar.to_bytes(32, "little") + DEVICE.prefix
    return Key(hashlib.sha3_512(secret + b"DORAMI monitor 1" + report[-192:-128]).digest()[:32])


def check_report(report, enclave, data, header=b""):
    """Every byte. Defect 1: the key hangs on both whole inputs. Defect 3: spare bytes are zero."""
    key = monitor_key(report)
    signed = header + enclave.measurement + words(len(data)) + data
    certified = report[-192:-128] + key.public
    assert report == (signed + bytes(1024 - len(data)) + key.sign(signed) + certified
                      + DEVICE.sign(certified) + DEVICE.public)


def test_keystones_report_has_its_layout_measurement_and_signatures(machine):
    enclave = KeystoneEnclave(machine, runtime=PAGE, application=3 * PAGE)
    enclave.sealing_key()
    for data in bytes(range(256)) * 4, b"seven b", b"":
        check_report(enclave.attest(data), enclave, data)


def test_no_device_key_nonce_or_sealing_key_stays_in_memory(machine):
    """Defects 1 and 3."""
    enclave = KeystoneEnclave(machine)
    key = monitor_key(enclave.attest(b""))
    sealing_key = enclave.sealing_key()
    machine.write(enclave.buffer, bytes(PAGE))
    ram = machine.read(WINDOW, 4 * MIB)
    assert key.prefix in ram
    for secret in (DEVICE.prefix, DEVICE.scalar.to_bytes(32, "little"), sealing_key[:16],
                   sealing_key[64:80], key.nonce(sealing_key[:128]).to_bytes(32, "little")):
        assert secret not in ram


def test_the_measurement_ends_at_an_unaligned_free_start(machine):
    """Defect 10."""
    image = KeystoneEnclave(machine).image
    enclave = KeystoneEnclave(machine, image + b"\xA5" * 8 + bytes(PAGE), 1, runtime=3,
                              application=77, free=len(image) + 5)
    assert enclave.attest(b"")[:64] == enclave.measurement


@pytest.mark.parametrize("size, flags, purpose", [(SIZE, 0, 0), (SIZE + PAGE, 1, 1)])
def test_a_pool_report_attests_memory_size_and_debug_mode(machine, size, flags, purpose):
    enclave = PoolEnclave(machine, size=size, flags=flags)
    header = b"DORAMI-R" + words(1, flags, size, purpose, 0, 0, 0)
    check_report(enclave.attest(b"nonce", purpose), enclave, b"nonce", header)


def test_the_verifier_accepts_the_report(machine, kind, tmp_path):
    enclave = kind(machine)
    report = enclave.attest(b"\x5e\xed", 0)
    (tmp_path / "report").write_bytes(report)
    dorami("verify", tmp_path / "report", "--device-key", DEVICE.public.hex(), "--data", "5eed",
           "--monitor", report[-192:-128].hex(), "--enclave", enclave.measurement.hex())


def test_attest_follows_page_tables_across_pages_at_any_alignment(machine, kind):
    enclave = kind(machine)
    data = bytes(range(200))
    expected = enclave.attest(data, 0)
    pages = [enclave.spare + number * PAGE for number in (9, 5, 7, 4)]
    turn_paging_on(enclave, enclave.spare, zip(pages, [READ | WRITE] * 2 + [READ] * 2))
    for split in 8, 101:
        machine.write(pages[2] + PAGE - split, data[:split])
        machine.write(pages[3], data[split:])
        assert enclave.service("ATTEST", HIGH + PAGE - split, HIGH + 3 * PAGE - split, 200,
                               0) == (0, 0)
        assert (machine.read(pages[0] + PAGE - split, split)
                + machine.read(pages[1], len(expected) - split)) == expected
    assert enclave.service("ATTEST", HIGH + 2 * PAGE - 8, HIGH, 8) == (kind.bad_output, 0)
    assert enclave.service("ATTEST", HIGH, HIGH + 4 * PAGE - 4, 8) == (kind.bad_input, 0)


@pytest.mark.parametrize("service, longest", [("ATTEST", 1024), ("SEALING_KEY", 4096)])
def test_a_service_reaches_only_the_callers_memory(machine, kind, service, longest):
    """Defect 2."""
    enclave = kind(machine)
    others = [other(machine, "j .", 1).base for other in (KeystoneEnclave, PoolEnclave)]
    for address in [0, WINDOW, MONITOR_DATA + 0x7F000, SCRATCH, *others, enclave.base + SIZE - 8,
                    enclave.base - 8, enclave.shared + SHARED_SIZE - 8, -8]:
        assert enclave.service(service, address, enclave.spare, 16) == (kind.bad_output, 0)
        assert enclave.service(service, enclave.buffer, address, 16) == (kind.bad_input, 0)
    assert machine.read(SCRATCH, 64) == machine.read(enclave.buffer, 64) == bytes(64)
    for size in longest + 1, 2**32, -1:
        assert enclave.service(service, enclave.buffer, enclave.spare, size) == (kind.too_long, 0)
    assert enclave.service(service, enclave.buffer, enclave.spare, longest) == (0, 0)


def test_keystones_sealing_key_is_signed_and_goes_to_a_physical_address(machine):
    enclave = KeystoneEnclave(machine)
    key = enclave.sealing_key(b"name")
    assert key[128:] == monitor_key(enclave.attest(b"")).sign(key[:128])
    assert key[:64] != key[64:128]

    output, identifier = enclave.spare + 5 * PAGE - 99, enclave.spare + 7 * PAGE - 1
    machine.write(identifier, b"name")
    turn_paging_on(enclave, enclave.spare, [(enclave.buffer, READ | WRITE)])
    satp = enclave.csr("satp")
    assert enclave.service("SEALING_KEY", output, identifier, 4) == (0, 0)
    assert machine.read(output - 1, 194) == b"\0" + key + b"\0"
    assert enclave.service("SEALING_KEY", HIGH, identifier, 4) == (enclave.bad_output, 0)
    assert enclave.csr("satp") == satp


def test_a_sealing_key_depends_on_the_measurement_and_the_whole_identifier(start, kind):
    enclave = kind(start())
    names = [b"", b"\0", b"a", bytes(4096), bytes(4095) + b"\1"]
    keys = [enclave.sealing_key(name) for name in names]
    keys.append(kind(enclave.machine, enclave.image + b"\1", 1).sealing_key())
    assert len(set(keys)) == len(names) + 1
    assert enclave.machine.read(enclave.buffer + kind.key_size, 8) == bytes(8)
    assert kind(start(), enclave.image, place=3).sealing_key(b"a") == keys[2]


@pytest.fixture
def start_with_seed(start, tmp_path):
    """QEMU fills the tree's seed, of `size` bytes, from a generator that `number` starts."""
    def start_machine(size, number=1, cpu=CPUS[0], **options):
        tree = tmp_path / "tree"
        run(QEMU, "-machine", "virt,dumpdtb=tree", "-cpu", cpu, "-m", "256M", "-bios", "none",
            "-nodefaults", "-display", "none", cwd=tmp_path)
        run("fdtput", "--delete", tree, "/chosen", "rng-seed")
        if size:
            run("fdtput", "--type", "bx", tree, "/chosen", "rng-seed", *[0] * size)
        return start(cpu=cpu, options=["-dtb", tree, "-seed", number], **options)

    return start_machine


def draw(machine, count=1):
    enclave = PoolEnclave(machine)
    errors, values = zip(*(enclave.service("RANDOM") for _ in range(count)))
    assert not any(errors)
    return values


def test_a_boot_seed_alone_is_a_source(start_with_seed):
    """Defect 14."""
    values = draw(start_with_seed(32), 64)
    assert len(set(values)) == 64
    assert 1800 < int.from_bytes(words(*values), "little").bit_count() < 2300


def test_zkr_alone_is_a_source(start_with_seed):
    first, second = (draw(start_with_seed(0, number, CPUS[0] + ",zkr=on")) for number in (1, 2))
    assert first != second


@pytest.mark.parametrize("size", [0, 15])
def test_random_fails_without_a_source(start_with_seed, size):
    machine = start_with_seed(size)
    assert b"enclaves get no random numbers" in machine.boot_messages
    assert PoolEnclave(machine).service("RANDOM") == (Error.FAILED, 0)
    # Eyrie would take any answer for a number, so its enclave ends.
    program = f"li a7, {KEYSTONE}; li a6, {Keystone.RANDOM:d}; ecall; {KeystoneEnclave.exit}"
    assert KeystoneEnclave(machine, program).run()[0] == Status.UNKNOWN


def test_keystones_random_gives_64_bits_in_a1(machine):
    enclave = KeystoneEnclave(machine)
    statuses, values = zip(*(enclave.service("RANDOM") for _ in range(8)))
    assert set(statuses) == {0} and len({value >> 32 for value in values}) == 8
