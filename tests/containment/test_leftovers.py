"""What is left in RAM and in registers: of enclaves that have ended, of the loader, of its keys."""
import hashlib
import re

import pytest

from bare.runner import CPUS, POOL, WINDOW
from device_tree import dump_tree, set_properties
from harness import BUILD, DEPS, dorami, run
from hostile import (ENCLAVE_SECRET, LAYOUT, PAGE, STORE_FAULT, holds, puppet_image, puppet_symbol,
                     stage, symbols, words)
from spike.simulator import SPIKE

LEFT_ALIVE, DESTROYED, RESET, MONITOR_TRAP = range(4)
KEYSTONE = 0x84001000
MONITOR_DATA = WINDOW + LAYOUT["MONITOR_DATA_OFFSET"]
SCRATCH = WINDOW + LAYOUT["HOST_SCRATCH_OFFSET"]
REPEATABLE = ["-seed", "1", "-icount", "shift=0,sleep=off"]

every_cpu = pytest.mark.parametrize("cpu", CPUS)


def test_a_search_finds_the_secret_while_the_enclaves_live():
    places = stage("ended", input=words(LEFT_ALIVE)).ram.find_secret(ENCLAVE_SECRET)
    for start, size in [(POOL, 0x80000), (POOL + 0x80000, 0x2000), (KEYSTONE, 0x80000),
                        (MONITOR_DATA, LAYOUT["MONITOR_DATA_SIZE"])]:
        assert any(start <= place < start + size for place in places)


@every_cpu
def test_destroyed_enclaves_leave_their_secret_nowhere(cpu):
    results = stage("ended", cpu=cpu, input=words(DESTROYED))
    assert results["destroyed"] == (0, 0)
    assert list(map(hex, results.ram.find_secret(ENCLAVE_SECRET))) == []


@pytest.mark.skipif(bool(SPIKE), reason="Spike has no reset device")
@every_cpu
def test_a_reset_by_the_firmware_leaves_no_secret_in_ram_or_registers(cpu):
    results = stage("ended", cpu=cpu, harts=2, input=words(RESET))
    registers = results.all("after the reset") + results.all("trap registers")
    assert len(registers) == 4
    assert not any(holds(words(*report), ENCLAVE_SECRET) for report in registers)
    assert list(map(hex, results.ram.find_secret(ENCLAVE_SECRET))) == []


@every_cpu
def test_a_trap_in_the_monitor_halts_with_cause_and_pc_alone(cpu, tmp_path):
    tree = dump_tree(tmp_path / "tree", cpu=cpu, memory="256M")
    set_properties(tree, "/memory@80000000", {"reg": [0, WINDOW, 0, 0x20000000]})
    results = stage("ended", cpu=cpu, input=words(MONITOR_TRAP), options=["-dtb", tree], halts=True)
    last_words = results.console.partition("@ stopped")[2].partition("\n")[2]
    match = re.fullmatch(f"dorami: halt: the monitor trapped on hart 0: cause {STORE_FAULT} "
                         "at (0x[0-9a-f]+)\n", last_words)
    assert match, last_words
    assert WINDOW < int(match[1], 16) < symbols(BUILD / "monitor.elf")["loader_start"]


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    """A boot with a device key, and the key's seed."""
    key = tmp_path_factory.mktemp("key") / "device.key"
    dorami("keygen", "-o", key)
    image = puppet_image("--device-key", key)
    assert any(image[32:64])
    return stage("arrived", image, harts=2).ram, image[32:64]


def test_the_loader_and_the_header_are_wiped(keyed):
    ram, _ = keyed
    monitor = symbols(BUILD / "monitor.elf")
    assert not any(ram.read(monitor["loader_start"], monitor["loader_end"]))
    assert not any(ram.read(WINDOW + LAYOUT["MONITOR_CODE_SIZE"], WINDOW + LAYOUT["LOADER_END"]))
    assert not any(ram.read(WINDOW + 8, WINDOW + PAGE))
    assert any(ram.read(WINDOW + PAGE, monitor["loader_start"]))


def test_the_device_key_is_nowhere_in_ram(keyed):
    ram, seed = keyed
    key = seed + hashlib.sha3_512(seed).digest()
    assert [ram.find(key[at:at + 8]) for at in range(0, len(key), 8)] == [[]] * 12


def tree_of(results):
    address, = results["tree"]
    size = int.from_bytes(results.ram.read(address + 4, address + 8), "big")
    return results.ram.read(address, address + size)


def seed_in(tree, folder):
    (folder / "tree").write_bytes(tree)
    printed = run("fdtget", "--type", "bx", "--default", "", folder / "tree", "/chosen", "rng-seed")
    return bytes(int(byte, 16) for byte in printed.stdout.split())


def test_neither_host_nor_firmware_learns_the_boot_seed(tmp_path):
    same_seed = ["-seed", "1"]
    stock = (DEPS / "fw_dynamic.bin").read_bytes()
    seed, again = (seed_in(tree_of(stage("arrived", stock, options=same_seed)), tmp_path)
                   for _ in range(2))
    assert seed == again and len(seed) == 32

    results = stage("arrived", options=same_seed)
    assert results.ram.find(seed[:8]) == results.ram.find(seed[-8:]) == []
    hosts_seed = seed_in(tree_of(results), tmp_path)
    assert len(hosts_seed) == 32
    assert results.ram.find(hosts_seed[:8]) and min(results.ram.find(hosts_seed[:8])) > MONITOR_DATA
    monitors_data = results.ram.read(MONITOR_DATA, SCRATCH)
    keys = {monitors_data[at:at + 64] for at in range(0, len(monitors_data), 8)}
    key, = (key for key in keys if hashlib.sha3_512(key).digest()[:32] == hosts_seed)
    assert all(MONITOR_DATA <= place < SCRATCH for place in results.ram.find(key[:8]))


def test_the_monitor_s_randomness_needs_the_device_key_as_well_as_the_seed(tmp_path):
    """An earlier stage may leave a copy of the seed. Under -icount nothing else differs."""
    def hosts_seed(key, seed="1"):
        image = bytearray(puppet_image())
        image[32] = key
        options = ["-seed", seed, *REPEATABLE[2:]]
        return seed_in(tree_of(stage("arrived", image, options=options)), tmp_path)

    assert hosts_seed(1, seed="2") != hosts_seed(1) == hosts_seed(1) != hosts_seed(2)


def test_the_firmware_edits_only_its_own_device_tree():
    copy = MONITOR_DATA - LAYOUT["FIRMWARE_TREE_SIZE"]
    plain = stage("arrived", options=REPEATABLE)
    assert copy > puppet_symbol("puppet_data")
    results = stage("arrived", options=REPEATABLE, input=words(1, copy, 0))
    assert results["stored"] == (-1, 0xEDFE0DD0, 0)
    assert tree_of(results) == tree_of(plain)
