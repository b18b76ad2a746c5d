"""
The fences after each change of view. QEMU drops its cached decisions by itself, so no behaviour
shows a missing one. These tests read its record of the instructions that a boot has run.
"""
import re

import pytest

from bare.runner import WINDOW
from harness import BUILD
from hostile import LAYOUT, puppet_symbol, stage, symbols

MRET, SFENCE_VMA, HFENCE_GVMA = 0x30200073, 0x12000073, 0x62000073
PMPADDR8 = 0x3B8


def writes_pmp(word):
    writes = word >> 12 & 3 == 1 or (word >> 12 & 3 and word >> 15 & 31)
    return word & 0x7F == 0x73 and writes and 0x3A0 <= word >> 20 <= 0x3EF


def is_notable(word):
    return writes_pmp(word) or word in (MRET, SFENCE_VMA, HFENCE_GVMA)


def places_to_trace():
    """A translated block is logged if it starts in one of these."""
    code = (BUILD / "monitor.bin").read_bytes()
    for offset in range(0, symbols(BUILD / "monitor.elf")["loader_start"] - WINDOW, 2):
        if is_notable(int.from_bytes(code[offset:offset + 4], "little")):
            yield f"{WINDOW + offset - 256:#x}+258"
    yield f"{puppet_symbol('puppet_port') - 4:#x}+{LAYOUT['CROSSING_VECTOR'] + 4}"


@pytest.fixture(scope="module")
def trace(tmp_path_factory):
    """(address, word) of each PMP write, fence and mret that the monitor has run."""
    log = tmp_path_factory.mktemp("trace") / "log"
    stage("spied_on", options=["-d", "in_asm,exec,nochain", "-D", log,
                               "-dfilter", ",".join(places_to_trace())])
    blocks, trace = {}, []
    for listing, start in re.findall(r"((?:^0x.*\n)+)|^Trace \d+: \S+ \[\w+/(\w+)/",
                                     log.read_text(), re.MULTILINE):
        if listing:
            block = [(int(address, 16), int(word, 16))
                     for address, word in re.findall(r"^(\w+): +(\w+)", listing, re.MULTILINE)]
            blocks[block[0][0]] = [step for step in block if is_notable(step[1])]
        else:
            trace += blocks[int(start, 16)]
    return trace


def unfenced_arrivals(trace, fence, is_arrival):
    stale, arrivals, unfenced = False, 0, []
    for address, word in trace:
        stale = (stale or writes_pmp(word)) and word != fence
        if is_arrival(address, word):
            arrivals += 1
            unfenced += [hex(address)] if stale else []
    assert arrivals > 0
    return unfenced


@pytest.mark.parametrize("fence", [SFENCE_VMA, HFENCE_GVMA], ids=["sfence.vma", "hfence.gvma"])
def test_no_lower_mode_runs_on_cached_decisions(trace, fence):
    assert unfenced_arrivals(trace, fence, lambda _, word: word == MRET) == []


def test_no_compartment_runs_on_cached_decisions(trace):
    landing = puppet_symbol("puppet_port") + LAYOUT["CROSSING_LANDING"]
    assert unfenced_arrivals(trace, SFENCE_VMA, lambda address, _: address == landing) == []


def test_the_sally_port_fences_before_it_enters_the_monitor(trace):
    port = puppet_symbol("puppet_port")
    in_the_port = [word for address, word in trace if port <= address < port + 64]
    assert in_the_port and all(map(writes_pmp, in_the_port[::2]))
    assert in_the_port[1::2] == [SFENCE_VMA] * len(in_the_port[::2])


def test_a_port_page_is_fenced_between_getting_its_address_and_its_gate(trace):
    """A crossing that leaves entry 8 alone needs no fence before the gate."""
    gate = puppet_symbol("puppet_port") + LAYOUT["CROSSING_GATE"]
    steps = [(address, word) for address, word in trace
             if address == gate or not writes_pmp(word) or word >> 20 == PMPADDR8]
    before_gates = {before for (_, before), (address, _) in zip(steps, steps[1:])
                    if address == gate}
    assert before_gates >= {MRET, HFENCE_GVMA} and not any(map(writes_pmp, before_gates))
