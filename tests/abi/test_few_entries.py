"""Harts with other numbers of PMP entries than 16."""
import pytest

from bare.runner import CPUS, POOL, WINDOW
from containment.hostile import halt_of
from hand_made import (PRIVATE, SCRATCH, SHARED, SIZE, KeystoneEnclave, PoolEnclave,
                       keystone_create)
from harness import BUILD, QEMU_11, pack
from interface import MIB, PAGE, PMU

MODULE = 0x09000001


def hart_with(entries):
    return {"qemu": QEMU_11, "cpu": f"{CPUS[0]},num-pmp-regions={entries}"}


@pytest.mark.parametrize("entries, board, places", [
    (12, "virt", 4), (12, "virt,aclint=on", 4), (13, "virt", 5), (14, "virt", 6),
    (15, "virt,aia=aplic-imsic", 5), (64, "virt", 8)])
def test_each_party_is_confined_and_the_rest_serves_keystone(start, entries, board, places):
    machine = start(board=board, **hart_with(entries))
    enclaves = [PoolEnclave(machine), KeystoneEnclave(machine)]
    made = 1
    while keystone_create(machine.host, base=PRIVATE + (8 + made) * SIZE, shared_size=PAGE,
                          shared=SHARED + MIB + made * PAGE)[0] == 0:
        made += 1
    assert made == places and machine.host.call(PMU, 0)[0] == 0
    closed = {WINDOW, WINDOW + MIB, 0x2000000, POOL, PRIVATE, PRIVATE + (7 + made) * SIZE}
    for party, own in (machine.host, SCRATCH), *((enclave, enclave.base) for enclave in enclaves):
        assert {address for address in closed | {SCRATCH} if party.can_read(address)} == {own}


@pytest.mark.parametrize("entries", [13, 14, 16])
def test_the_firmware_s_addresses_beside_the_host_s_open_nothing(start, tmp_path, entries):
    """Each of these steps loads other addresses, or leaves the firmware's less room."""
    image = pack(tmp_path / "image", "--module", BUILD / "tests/fuzz/module.elf",
                 "--serves", hex(MODULE))
    machine = start(image=image, **hart_with(entries))
    counters = machine.host.call(PMU, 0)
    for step in (lambda: machine.host.call(MODULE), lambda: PoolEnclave(machine).execute("nop"),
                 lambda: KeystoneEnclave(machine).destroy()):
        step()
        for _ in "the long way", "the short way, where it fits":
            assert machine.host.call(PMU, 0) == counters and counters[0] == 0
            assert machine.host.readable_pages(WINDOW, 2 * MIB - 0x10000) == 0
            assert not machine.host.can_read(0x2000000) and machine.host.can_read(SCRATCH)


def test_grants_beyond_the_last_entry_are_refused():
    assert "need more than 5 PMP entries" in halt_of(machine="virt,aia=aplic-imsic",
                                                     **hart_with(12))
