"""Harts, device trees and earlier stages on which the loader halts, and says why."""
import pytest

from bare.earlier_stage import earlier_stage, placed
from bare.imitation import Imitation, accesses
from bare.runner import CPUS, NO_TRAP, WINDOW
from device_tree import edited_tree, reserved_memory, with_nodes
from harness import QEMU_11
from hostile import LAYOUT, PAGE, halt_of, puppet_image, stage, words

MISA, VLENB, PMPCFG0, HGATP = 0x301, 0xC22, 0x3A0, 0x680
AIA, IOMMU = "virt,aia=aplic-imsic", "virt,iommu-sys=on"
APLIC = 0xC000000


@pytest.mark.parametrize("cpu, cause", [
    ("num-pmp-regions=8", "hart 0 has fewer than"), ("num-pmp-regions=11", "hart 0 has fewer than"),
    ("pmp-granularity=8192", "hart 0 has PMP regions coarser than 4 KiB")])
def test_too_few_or_too_coarse_pmp_entries(cpu, cause):
    assert halt_of(qemu=QEMU_11, cpu=f"{CPUS[0]},{cpu}").startswith(cause)


@pytest.mark.parametrize("csr, change, cause", [
    (MISA, lambda value, _: value | 1 << 16, "must not have Q"),
    (MISA, lambda value, _: value & ~(1 << 3), "needs F, D, S and U"),
    (VLENB, lambda *_: 256, "has vectors of more than 1024 bits"),
    (HGATP, lambda *_: 0, "has H without Sv39x4"),
    (MISA, lambda value, hart: value & ~(hart << 7), "has other features"),
    (VLENB, lambda value, hart: value << hart, "has other features"),
    (0x3B6, lambda value, _: value % 2**29, "cannot name the address")],
    ids=["Q", "no D", "long vectors", "bare hgatp", "one without H", "two vector lengths",
         "narrow PMP"])
def test_a_hart_that_reads_otherwise(tmp_path, csr, change, cause):
    imitation = Imitation(tmp_path, {accesses(csr): lambda stop: stop.run(
        lambda value: change(value, stop.hart))}, puppet_image())
    assert cause in halt_of(cpu="max", harts=2, options=imitation.options)


def test_a_hart_on_which_a_pmp_write_comes_late(tmp_path):
    def hold_back(stop):
        """Only the loader's test writes pmpcfg0 with the last instruction of a page."""
        stop.imitate(0x18 << 56) if (stop.pc + 4) % PAGE == 0 else stop.run()

    imitation = Imitation(tmp_path, {accesses(PMPCFG0): hold_back}, puppet_image())
    assert "does not bind the very next fetch" in halt_of(options=imitation.options)


def test_a_hart_that_never_arrives(tmp_path):
    """This tree makes the clock seem a hundred times as fast."""
    options = edited_tree(tmp_path, ("timebase-frequency = <.*?>", "timebase-frequency = <100000>"),
                          harts=2)
    assert halt_of(options=options) == "only 1 of the 2 harts in the device tree have started"


def boot_information(magic=0x4942534F, next_stage=WINDOW + 0x200000, mode=1):
    return f"lla a2, 1f; j 2f; .balign 8; 1: .dword {magic}, 2, {next_stage}, {mode}, 0, 0; 2:"


def copy_tree(address):
    return (f"li t0, {address}; li t1, {address + 2 * PAGE}; mv t3, a1; mv a1, t0;"
            "1: ld t2, (t3); sd t2, (t0); addi t3, t3, 8; addi t0, t0, 8; bne t0, t1, 1b")


@pytest.mark.parametrize("text, cause", [
    (boot_information(magic=0), "does not follow the fw_dynamic protocol"),
    (boot_information(mode=3), "must run in supervisor mode"),
    (boot_information(next_stage=WINDOW + 0x1FF000), "lies in the monitor's 2 MiB"),
    (copy_tree(WINDOW + 0x1F0000), "is not in the host's RAM"),
    (copy_tree(0x8FFFE000), "has no room to grow")],
    ids=["magic", "mode", "next stage", "tree in the window", "tree at the end"])
def test_wrong_arguments_from_the_stage_before(tmp_path, text, cause):
    assert cause in halt_of(options=earlier_stage(tmp_path, text))


@pytest.mark.parametrize("flags, cause", [((), "or its PMP is locked"),
                                          (["--unprotected"], "has locked PMP entries")])
def test_a_pmp_entry_that_the_stage_before_has_locked(tmp_path, flags, cause):
    lock = "li t0, -1; csrw pmpaddr9, t0; li t0, 0x9F00; csrw pmpcfg2, t0"
    assert cause in halt_of(puppet_image(*flags), options=earlier_stage(tmp_path, lock))


@pytest.mark.parametrize("offset", [PAGE, 0x1C0000])
def test_an_image_that_cannot_move_to_its_window(tmp_path, offset):
    address = WINDOW + 0x4000000 + offset
    options = earlier_stage(tmp_path, f"li s0, {address}")
    options += placed(tmp_path, address, puppet_image())
    assert halt_of(options=options).startswith(f"the image cannot move down from {address:#x}")


def test_a_window_that_is_not_all_ram(tmp_path):
    options = edited_tree(tmp_path, ("0x80000000 0x00 0x10000000", "0x80001000 0x00 0xffff000"))
    assert halt_of(options=options) == "the monitor's 2 MiB at 0x80000000 are not all RAM"


def soc_ranges(ranges):
    return r'(compatible = "simple-bus";\s*)ranges;', rf"\1ranges = {ranges};"


SHIFTED_APLIC = [soc_ranges("<0 0 0 0 1 0>, <5 0 0 0xc000000 0 0x8000>"),
                 ("reg = <0x00 0xc000000", "reg = <5 0")]


@pytest.mark.parametrize("cpu", CPUS)
@pytest.mark.parametrize("edits", [
    [], [("riscv,children = <.*?>;", "")], SHIFTED_APLIC,
    [("(interrupt-controller@c000000 {)", r'\1 status = "reserved";')]],
    ids=["plain", "no children", "translated", "reserved"])
def test_the_firmware_cannot_aim_the_aplic_s_messages_at_memory(tmp_path, cpu, edits):
    page_number = (WINDOW + LAYOUT["MONITOR_DATA_OFFSET"]) // PAGE
    stores = [(0x1BC4, 0), (0x1BC0, page_number), (0x1BC8, page_number), (0x1BCC, 1 << 20)]
    orders = words(len(stores), *(word for at, value in stores for word in (APLIC + at, value)))
    results = stage("arrived", puppet_image("--grant", f"{APLIC}:32K"), cpu=cpu, machine=AIA,
                    options=edited_tree(tmp_path, *edits, machine=AIA, cpu=cpu), input=orders)
    locked, machine_files, supervisor_files, _ = (old for _, old, _ in results.all("stored"))
    assert (locked >> 31, machine_files, supervisor_files) == (1, 0x24000, 0x28000)
    assert all(cause == NO_TRAP and new == old for cause, old, new in results.all("stored"))


@pytest.mark.parametrize("page, widths", [(0x80180, 0), (0x24000, 0x7F000), (0, 0x7F000)])
def test_an_aplic_that_the_stage_before_has_aimed_at_memory(tmp_path, page, widths):
    aim = (f"li t0, {APLIC + 0x1BC0}; li t1, {page}; sw t1, (t0);"
           f"li t1, {1 << 31 | widths}; sw t1, 4(t0)")
    assert f"is fixed to {widths << 32 | page:#x}" in halt_of(
        machine=AIA, options=earlier_stage(tmp_path, aim))


def test_an_aplic_that_does_not_lock(tmp_path):
    """The tree takes the supervisor's domain, which lacks those registers, for the root."""
    options = edited_tree(tmp_path, ("reg = <0x00 0xc000000", "reg = <0 0xd000000"), machine=AIA)
    assert "does not lock its message addresses" in halt_of(machine=AIA, options=options)


DOMAIN = with_nodes('chosen { opensbi-domains { compatible = "opensbi,domain,config"; '
                    'trusted { compatible = "opensbi,domain,instance"; }; }; };')


@pytest.mark.parametrize("edit, cause", [
    (soc_ranges("<0 0 0 0 0 0x8000000>, <0 0x10000000 0 0x10000000 1 0>"),
     "does not say where interrupt-controller@c000000 lies"),
    (soc_ranges("<0 0x3000000 0 0x3000000 1 0>"), "does not say where clint@2000000 lies"),
    ("reg = <0x00 0x24000000.*?>;", "does not say where interrupt-controller@24000000 lies"),
    (r"(?<=0xc000000 0x00 0x8000>;)\s*msi-parent = <.*?>;", "does not say which mode"),
    ("interrupt-controller@c000000 {.*?};", "not its machine-level root"),
    (("reg = <0x00 0x2000000 0x00 0x10000>", "reg = <0 0x2000000 0 0x10000 1 0 0 0x1000>"),
     "have RAM among them"),
    (reserved_memory("other { reg = <0 0x8c000000 0>; };"), "does not say where other lies"),
    (with_nodes("reserved-memory { #address-cells = <2>; #size-cells = <2>; "
                "other { reg = <0 0x8c000000 0 0x1000>; }; };"), "lacks the property `ranges`"),
    (DOMAIN, "has trusted (opensbi,domain,instance), which DORAMI would not enforce")],
    ids=["APLIC", "timer", "IMSIC", "level", "root", "RAM", "reserved", "ranges", "domain"])
def test_a_tree_that_leaves_a_guard_in_doubt(tmp_path, edit, cause):
    edit = (edit, "") if isinstance(edit, str) else edit
    assert cause in halt_of(machine=AIA, options=edited_tree(tmp_path, edit, machine=AIA))


@pytest.mark.parametrize("machine, edits, flags, cause", [
    ("virt", [], [], "the device tree has no RISC-V IOMMU"),
    (IOMMU, [("iommu-map = <.*?>;", "")], [], "no IOMMU covers the PCI bridge pci@30000000"),
    (IOMMU, [("iommu-map = <.*?>", "iommu-map = <0 0x8000 0 0x100>, <0x100 1 0 0xff00>")], [],
     "no IOMMU covers the PCI bridge"),
    (IOMMU, [("0x3010000 0x00", "0x1000 0x00")], [], "lacks Sv39x4"),  # the boot ROM
    (IOMMU, [], ["--grant", "0x3010000:4K"], "overlaps an IOMMU or a device that may do DMA"),
    (IOMMU, [], ["--grant", "0x10008000:4K"], "overlaps an IOMMU or a device that may do DMA"),
    (IOMMU, [with_nodes("".join(f"dma@{n} {{ reg = <0 {n << 20} 0 0x3000>; }};"
                                for n in range(80, 83)))], [], "PMP entries cannot hide")],
    ids=["none", "uncovered", "half covered", "not one", "granted", "master granted", "crowded"])
def test_a_machine_on_which_dma_cannot_be_guarded(tmp_path, machine, edits, flags, cause):
    image = bytearray(puppet_image(*flags))
    image[324] |= 4  # `pack --guard-dma` would have refused the grants itself.
    assert cause in halt_of(image, machine=machine,
                            options=edited_tree(tmp_path, *edits, machine=machine))


def test_an_iommu_that_does_not_answer(tmp_path):
    """RAM stands in for it: it has the right version, and never turns a queue on."""
    image = bytearray(puppet_image())
    image[324] |= 4
    options = [*edited_tree(tmp_path, ("0x3010000 0x00", "0x84000000 0x00"), machine=IOMMU),
               *placed(tmp_path, 0x84000000, (0x20010).to_bytes(4, "little"))]
    assert "does not take its settings: its register at 0x84000048" in halt_of(
        image, machine=IOMMU, options=options)


def dice(address, size=PAGE):
    return reserved_memory(
        f'dice {{ compatible = "google,open-dice"; reg = <0 {address} 0 {size}>; }};')


@pytest.mark.parametrize("edits, content, cause", [
    ([], b"-", "the device tree has no google,open-dice"),
    ([dice(0x84000000)], bytes(71), "does not hold CDI_Attest and CDI_Seal"),
    ([dice(0x84000000)], b"\xA2\x01\x58\x20" + b"k" * 32 + b"\x02\x58\x20" + bytes(32),
     "does not hold"),
    ([dice(0x84000000)], b"\xA2\x02\x58\x20" + b"k" * 32 + b"\x01\x58\x20" + b"k" * 32,
     "does not hold"),
    ([dice(0x84000000, 70)], b"-", "is too small"), ([dice(WINDOW)], b"-", "lies in the monitor")],
    ids=["no node", "wiped", "blank", "out of order", "small", "in the window"])
def test_a_missing_or_unusable_handover(tmp_path, edits, content, cause):
    options = edited_tree(tmp_path, *edits) + placed(tmp_path, 0x84000000, content)
    assert cause in halt_of(puppet_image("--handover"), options=options)
