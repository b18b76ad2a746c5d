"""A host that drives QEMU's `edu`, a PCI device that copies to and from any address."""
import json
import re

import pytest

from bare.earlier_stage import earlier_stage
from bare.runner import WINDOW
from device_tree import reg_of, tree_source
from hand_made import PRIVATE, SCRATCH, SHARED, SIZE, keystone_create
from harness import IMAGE, dorami, pack
from interface import DORAMI, MIB, PAGE, Error, Pool, Status
from remote import words

BOARDS = {"plic": "virt,iommu-sys=on", "aia": "virt,iommu-sys=on,aia=aplic-imsic"}
CONFIGURATION, REGISTERS, BUFFER = 0x30000000 + (5 << 15), 0x40000000, 0x40000
IOMMU, FW_CFG, VIRTIO = (0x3010000, PAGE), (0x10100000, PAGE), (0x10001000, 8 * PAGE)
TIMER, AIA = (0x2000000, 0x10000), [(0xC000000, 0x8000), (0x24000000, PAGE)]
SUPERVISOR_FILE = 0x28000000
VALID, SILENT = 1, 1 << 4
MARK, OTHER_MARK = b"MARK", b"mark"


class Edu:
    def __init__(self, start, folder, image, board=BOARDS["plic"], options=()):
        self.log = folder / "log"
        # A copy takes a tenth of a second of the guest's time.
        self.machine = start(image=image, board=board, options=[
            "-device", "edu,addr=5,dma_mask=0xffffffffffffffff", "-icount", "shift=7",
            "-trace", "riscv_iommu_dma", "-trace", "riscv_iommu_flt", "-D", self.log, *options])

    def copy(self, source, destination, command):
        self.machine.host.execute(f"""
            li t0, {CONFIGURATION}; li t1, {REGISTERS}; sw t1, 16(t0); li t2, 6; sh t2, 4(t0)
            sd a0, 0x80(t1); sd a1, 0x88(t1); li t2, 4; sd t2, 0x90(t1)
            li t2, {command}; sd t2, 0x98(t1)
        1:  ld t2, 0x98(t1); andi t2, t2, 1; bnez t2, 1b""", source, destination)

    def read(self, address):
        self.copy(address, BUFFER, 1)
        self.copy(BUFFER, SCRATCH, 3)
        return self.machine.read(SCRATCH, 4)

    def write(self, address, data):
        self.machine.write(SCRATCH, data)
        self.copy(SCRATCH, BUFFER, 1)
        self.copy(BUFFER, address, 3)

    def reaches_ram(self, address):
        """Whether it can read there, and whether it can write."""
        kept = self.machine.read(address, 4)
        self.machine.write(address, MARK)
        can_read = self.read(address) == MARK
        self.write(address, OTHER_MARK)
        can_write = self.machine.read(address, 4) == OTHER_MARK
        self.machine.write(address, kept)
        return can_read, can_write

    def reaches_device(self, address):
        """Most registers show nothing, so this goes by QEMU's record of the IOMMU's faults."""
        seen = len(self.log.read_text())
        self.copy(address, BUFFER, 1)
        self.copy(BUFFER, address, 3)
        log = self.log.read_text()[seen:]
        requests = re.findall(rf" (RO|WR) {address:#x} -> ", log)
        assert set(requests) == {"RO", "WR"}
        return len(re.findall(rf" fault .* iova: {address:#x}$", log, re.MULTILINE)) < len(requests)

    def report_faults(self, tables):
        """The loader's contexts are silent. This changes that alone, before any is cached."""
        for page in range(tables[0], sum(tables), PAGE):
            if self.machine.words(page, 1)[0] == VALID | SILENT:
                self.machine.write(page, self.machine.read(page, PAGE).replace(
                    words(VALID | SILENT), words(VALID)))


def ends(base, size):
    return base, base + size - 4


def pool_of(machine):
    return reg_of(tree_source(machine.read_tree()), "dorami-pool")


def test_without_the_guard_a_device_reaches_the_monitor_and_the_pool(start, tmp_path):
    edu = Edu(start, tmp_path, IMAGE, "virt")
    pool = pool_of(edu.machine)
    assert edu.machine.host.call(DORAMI, Pool.GIVE, *pool) == (0, 0)
    for address in *ends(WINDOW, 2 * MIB), *ends(*pool):
        assert edu.reaches_ram(address) == (True, True)


@pytest.mark.parametrize("board", BOARDS)
def test_a_device_reaches_neither_end_of_any_protected_range(start, tmp_path, guarded, board):
    edu = Edu(start, tmp_path, guarded, BOARDS[board])
    for _ in "before a warm reset", "after it":
        pool = pool_of(edu.machine)
        tables = reg_of(tree_source(edu.machine.read_tree()), "dorami-iommu")
        edu.report_faults(tables)
        # The first word of the tables is in use, so the second page stands for that end.
        for address in *ends(WINDOW, 2 * MIB), *ends(*pool), tables[0] + PAGE, ends(*tables)[1]:
            assert edu.reaches_ram(address) == (False, False), hex(address)
        for address in WINDOW + 2 * MIB, pool[0] - 4, sum(tables) + MIB:
            assert edu.reaches_ram(address) == (True, True), hex(address)
        for hidden in tables, TIMER, IOMMU, FW_CFG, VIRTIO, *AIA * (board == "aia"):
            for address in ends(*hidden):
                assert not edu.reaches_device(address), hex(address)
        assert edu.reaches_device(SUPERVISOR_FILE) and edu.reaches_device(sum(VIRTIO))
        edu.machine.reset()


def test_translations_from_before_the_loader_are_forgotten(start, tmp_path, guarded):
    """The stage before lets the device pass, and has it copy once."""
    stage = earlier_stage(tmp_path, f"""
        li t0, {IOMMU[0]}; li t1, 1; sd t1, 16(t0)
        li t0, {CONFIGURATION}; li t1, {REGISTERS}; sw t1, 16(t0); li t2, 6; sh t2, 4(t0)
        sd s0, 0x80(t1); li t2, {BUFFER}; sd t2, 0x88(t1); li t2, 4; sd t2, 0x90(t1)
        li t2, 1; sd t2, 0x98(t1)
    1:  ld t2, 0x98(t1); andi t2, t2, 1; bnez t2, 1b""")
    assert Edu(start, tmp_path, guarded, options=stage).reaches_ram(WINDOW) == (False, False)


def disabled_nodes(machine):
    return set(re.findall(r'([\w-]+)@\w+ {[^{}]*status = "disabled"',
                          tree_source(machine.read_tree())))


def test_the_host_reaches_no_iommu_no_table_and_no_bus_master_that_passes_it_by(start, guarded):
    machine = start(image=guarded, board=BOARDS["plic"])
    source = tree_source(machine.read_tree())
    for base, size in IOMMU, FW_CFG, VIRTIO, reg_of(source, "dorami-iommu"):
        assert machine.host.readable_pages(base, size) == 0, hex(base)
    assert disabled_nodes(machine) == {"iommu", "fw-cfg", "virtio_mmio"}
    assert "iommu-map" not in source


@pytest.mark.parametrize("name, pages", [("virtio,mmio", 8), ("virtio_mmio@10008000", 1)])
def test_a_trusted_device_stays_open_and_changes_the_measurement(start, tmp_path, guarded, name,
                                                                 pages):
    image = pack(tmp_path / "image", "--guard-dma", "--trust-device", name)
    machine = start(image=image, board=BOARDS["plic"])
    assert machine.host.readable_pages(*VIRTIO) == pages and not machine.host.can_read(FW_CFG[0])
    assert len({dorami("measure", other).stdout for other in (image, guarded, IMAGE)}) == 3


def test_no_enclave_lies_outside_the_guarded_range(start, guarded):
    machine = start(image=guarded, board=BOARDS["plic"])
    base, size = pool_of(machine)
    assert keystone_create(machine.host, base=PRIVATE)[0] == Status.PMP_FAILURE
    for outside in (PRIVATE, SIZE), (base - PAGE, size), (base, size + PAGE), (base + size, PAGE):
        assert machine.host.call(DORAMI, Pool.GIVE, *outside) == (Error.INVALID_ADDRESS, 0)
    assert machine.host.call(DORAMI, Pool.GIVE, base, size) == (0, 0)
    assert machine.host.call(DORAMI, Pool.CREATE, base, SIZE, SHARED, PAGE, 0) == (0, 0)


def test_inspect_names_what_the_guard_closes(guarded):
    shown = json.loads(dorami("inspect", "--json", guarded).stdout)
    assert shown["guard_dma"] and not json.loads(dorami("inspect", "--json", IMAGE).stdout)[
        "guard_dma"]
    assert {node["compatible"] for node in shown["board"]["closed_for_possible_dma"]} == {
        "qemu,fw-cfg-mmio", "virtio,mmio"}


def test_the_iommu_s_tables_are_no_enclave_s_shared_buffer(start, guarded):
    machine = start(image=guarded, board=BOARDS["plic"])
    base, size = pool_of(machine)
    for page in base + size, base + size + 2 * MIB - PAGE:
        assert keystone_create(machine.host, base=base, shared=page,
                               shared_size=PAGE)[0] == Status.PMP_FAILURE
    assert machine.host.call(DORAMI, Pool.GIVE, base, size) == (0, 0)
    for page, error in (base + size, Error.INVALID_ADDRESS), (base + size + 2 * MIB, 0):
        assert machine.host.call(DORAMI, Pool.CREATE, base, SIZE, page, PAGE, 0)[0] == error


@pytest.mark.parametrize("name", ["qemu,aplic", "riscv,aplic", "interrupt-controller@c000000"])
def test_trusting_a_machine_level_device_does_not_open_it(start, tmp_path, name):
    image = pack(tmp_path / "image", "--guard-dma", "--trust-device", name)
    assert start(image=image, board=BOARDS["aia"]).host.readable_pages(*AIA[0]) == 0
