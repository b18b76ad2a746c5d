"""The hash of a bundle's blocks, as the runtime computes it."""
import pytest

from harness import BUILD, QEMU, run
from reference_bundle import BLOCK, turboshake128

PATTERN = bytes(i % 251 for i in range(2 * BLOCK))


def digests_in_machine_mode(cpu, status):
    return run(QEMU, "-M", "virt", "-cpu", cpu, "-display", "none", "-nic", "none", "-serial",
               "stdio", "-bios", BUILD / "tests/bundle/bare_hashes.bin",
               status=status).stdout.split()


@pytest.fixture(scope="module")
def expected():
    return [turboshake128(PATTERN[level * 8:][:BLOCK], level + 1).hex() for level in range(6)]


@pytest.mark.parametrize("message, domain, start", [
    (b"", 0x1f, "1e415f1c5983aff2169217277d17bb53"),
    (PATTERN[:17 ** 3], 0x1f, "d4976eb56bcf118520582b709f73e1d6"),
], ids=["empty", "long"])
def test_the_oracle_gives_the_vectors_of_rfc_9861(message, domain, start):
    assert turboshake128(message, domain).hex().startswith(start)


def test_both_forms_match_the_oracle(expected):
    assert digests_in_machine_mode("rv64,zbb=on", 0) == expected * 2


def test_a_hart_without_zbb_traps_only_once_zbb_is_asked_for(expected):
    assert digests_in_machine_mode("rv64,zbb=off", 1) == expected
