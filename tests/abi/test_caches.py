"""
RAM behind the caches, which QEMU does not have. Each cbo.flush that the monitor runs is noted here,
with what its block then held: that is what RAM is known to hold.
"""
import hashlib

import pytest

from bare.imitation import Imitation, is_flush, is_instruction_fence
from bare.runner import CPUS, POOL, WINDOW
from device_tree import tree_source
from hand_made import (HIGH, PRIVATE, READ, SCRATCH, KeystoneEnclave, PoolEnclave, page_tables)
from interface import CONTROL_SIZE, MIB, PAGE, Cause
from remote import words

BLOCK = 2048
CPU = f"{CPUS[0]},svpbmt=on,cbom_blocksize={BLOCK}"
TABLE, TABLE_SIZE = WINDOW + 0x1C2000, 0x8000
SIZE = 4 * PAGE
NON_CACHEABLE = 1 << 61


class Ram:
    def __init__(self, start, folder):
        self.blocks, self.uncached_writes, self.machine = {}, {}, None
        self.machine = start(cpu=CPU, options=Imitation(folder, {is_flush: self.flush}).options)

    def flush(self, stop):
        address = stop.register(stop.source) // BLOCK * BLOCK
        if self.machine:
            if address in self.uncached_writes:
                self.machine.write(address, self.uncached_writes.pop(address))
            self.blocks[address] = self.machine.read(address, BLOCK)
        stop.skip()

    def read(self, base, size):
        return b"".join(self.blocks.get(at, b"?" * BLOCK) for at in range(base, base + size, BLOCK))


@pytest.fixture
def ram(start, tmp_path):
    return Ram(start, tmp_path)


def test_a_destroy_puts_its_zeros_in_ram(ram, kind):
    size = SIZE + (CONTROL_SIZE if kind is PoolEnclave else 0)
    enclave = kind(ram.machine, kind.call_host, size=SIZE)
    enclave.run()
    assert enclave.destroy() == (0, 0)
    assert ram.read(enclave.base, size) == bytes(size)


def test_ram_knows_of_an_enclave_before_it_runs(ram, kind):
    enclave = kind(ram.machine, "j .", size=SIZE)
    assert words(enclave.base, SIZE) in ram.read(TABLE, TABLE_SIZE)


def test_keystone_s_measurement_is_of_what_ram_holds(ram):
    """The host has left harmless lines in the cache, and other bytes behind them."""
    other = b"\xA5" * BLOCK
    ram.uncached_writes[PRIVATE + 64 * BLOCK] = other
    enclave = KeystoneEnclave(ram.machine, ram.machine.read(
        ram.machine.host.invoke("stage_image"), 65 * BLOCK))
    image = enclave.image[:64 * BLOCK] + other + enclave.image[65 * BLOCK:]
    assert enclave.attest(b"")[:64] == hashlib.sha3_512(words(0, 0, len(image)) + image).digest()


def test_the_loader_puts_its_zeros_and_the_empty_table_in_ram(ram):
    enclave = PoolEnclave(ram.machine, "j .", size=SIZE)
    ram.blocks.clear()
    ram.machine.reset()
    assert ram.read(POOL, enclave.size + CONTROL_SIZE) == bytes(enclave.size + CONTROL_SIZE)
    assert ram.read(TABLE, PAGE) == b"DORAMIT1".ljust(PAGE, b"\0")
    assert ram.read(WINDOW + 2 * MIB - 0x10000, 0x10000) == bytes(0x10000)
    assert ram.read(WINDOW, PAGE)[8:] == bytes(PAGE - 8)


def test_the_boot_seed_is_replaced_in_ram(ram):
    ram.machine.reset()
    source = tree_source(ram.machine.read_tree())
    cells = source.partition("rng-seed = <")[2].partition(">")[0].split()
    seed = b"".join(int(cell, 16).to_bytes(4, "big") for cell in cells)
    assert len(seed) == 32 and seed in ram.read(ram.machine.tree, 4 * PAGE)


@pytest.mark.parametrize("zicbom", [True, False])
def test_a_host_maps_memory_uncached_only_where_the_monitor_can_flush(start, zicbom):
    machine = start(cpu=f"{CPUS[0]},svpbmt=on,zicbom={'on' if zicbom else 'off'}")
    satp = page_tables(machine, SCRATCH, [(SCRATCH, READ | NON_CACHEABLE)])
    trap = machine.host.try_code("csrw satp, a1; sfence.vma; ld a0, (a0)", HIGH, satp)
    assert trap.cause == (Cause.NONE if zicbom else Cause.LOAD_PAGE)
    assert tree_source(machine.read_tree()).count("svpbmt") == 2 * zicbom


def test_no_hart_keeps_a_destroyed_keystone_enclave_s_instructions(start, tmp_path):
    def note(stop):
        if enclave and not any(machine.read(enclave.base, SIZE)):
            fenced.add(stop.hart)
        stop.run()

    enclave, fenced = None, set()
    machine = start(harts=2, options=Imitation(tmp_path, {is_instruction_fence: note}).options)
    machine.host.start(machine.others[0])
    enclave = KeystoneEnclave(machine, KeystoneEnclave.exit, size=SIZE)
    enclave.run()
    assert enclave.destroy() == (0, 0)
    assert fenced == {0, 1}
