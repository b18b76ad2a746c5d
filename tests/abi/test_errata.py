"""Cores whose TLBs have errata, by the fences that the monitor runs on them."""
import pytest

from bare.imitation import Imitation, accesses
from device_tree import edited_tree
from hand_made import PoolEnclave
from interface import BASE, PAGE, RFENCE

WHOLE_FENCE, MSCRATCH = 0x12000073, 0x340


def is_fence(word):
    return word & 0xFE007FFF == WHOLE_FENCE


def start_core(start, folder, compatible):
    """Also gives the list of fences and accesses to mscratch that it runs, by address."""
    def note(stop):
        steps.append((stop.pc, stop.word))
        stop.run()

    steps = []
    tree = edited_tree(folder, ('compatible = "riscv";', f'compatible = "{compatible}", "riscv";'))
    imitation = Imitation(folder, {is_fence: note, accesses(MSCRATCH): note})
    return start(options=tree + imitation.options), steps


@pytest.mark.parametrize("core, is_whole", [("acme,sound", False), ("sifive,bullet0", True),
                                            ("sifive,u54-mc", True), ("thead,c910", True)])
def test_whether_a_narrow_remote_fence_flushes_the_whole_tlb(start, tmp_path, core, is_whole):
    machine, steps = start_core(start, tmp_path, core)
    for call in (1, 1, 0, PAGE, PAGE), (2, 1, 0, 0, -1, 5):
        steps.clear()
        assert machine.host.call(RFENCE, *call) == (0, 0)
        assert {word == WHOLE_FENCE for _, word in steps if is_fence(word)} == {is_whole}


@pytest.mark.parametrize("core, fences", [("sifive,bullet0", 0), ("thead,c920", 1)])
def test_whether_a_trap_fences_before_it_touches_memory(start, tmp_path, core, fences):
    def fenced_entries():
        return sum(is_fence(word) and following == pc + 4
                   for (pc, word), (following, _) in zip(steps, steps[1:]))

    machine, steps = start_core(start, tmp_path, core)
    enclave = PoolEnclave(machine, PoolEnclave.call_host)
    machine.host.call(BASE, 0)
    steps.clear()
    machine.host.call(BASE, 0)
    assert fenced_entries() == fences
    enclave.run()
    assert fenced_entries() == 3 * fences
