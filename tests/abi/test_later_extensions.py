"""System suspend, CPPC, firmware features, and the PMU's list of events."""
import struct

import pytest

from bare.runner import CPUS, WINDOW
from device_tree import edited_tree, with_nodes
from hand_made import (ACCESSED_DIRTY, HIGH, READ, SCRATCH, PoolEnclave, page_tables)
from harness import CROSS, pack, run
from interface import BASE, CPPC, FWFT, HSM, PAGE, PMU, SUSP, Cause, Error, Hsm
from remote import REGISTERS, words

PROBE, SET, GET, LOCK = 3, 0, 1, 1
MISALIGNED, LANDING_PADS, SHADOW_STACKS, DOUBLE_TRAPS, ACCESSED, MASKING = range(6)
SOFTWARE_CHECK = 18
CAN_SUSPEND = with_nodes('chosen { a { compatible = "opensbi,config"; system-suspend-test; }; };')


def test_enclaves_survive_a_suspend_of_the_system(start, tmp_path):
    """OpenSBI's test device sleeps for some seconds, which a fast clock makes short."""
    machine = start(harts=2, options=edited_tree(
        tmp_path, CAN_SUSPEND, ("timebase-frequency = <.*?>", "timebase-frequency = <2000000>"),
        harts=2))
    host, enclave = machine.host, PoolEnclave(machine)
    enclave.execute("csrw sscratch, a0", 1234)
    assert host.call(BASE, PROBE, SUSP) == (0, 1)
    assert host.call(SUSP, 0, 0, WINDOW, 0)[0] == Error.INVALID_ADDRESS
    host.start(machine.others[0])
    assert host.call(SUSP, 0, 0, *machine.hart_entry)[0] == Error.DENIED
    host.stop(machine.others[0])
    host.set_timer(0)
    host.execute("csrw sie, a0", 1 << 5)
    host.begin_call(SUSP, 0, 0, *machine.hart_entry)
    host.wait()
    # A call that returned would have left its two results in place of the arguments.
    assert machine.read(host.order + REGISTERS, 32 * 8) == words(*host.sent)
    host.set_timer(1 << 40)
    assert enclave.csr("sscratch") == 1234 and not host.can_read(enclave.base)
    assert not host.start(machine.others[0]).can_read(enclave.base)


# Claims version 4.0, and answers every other call with the sum of a0 to a5.
ADDING_FIRMWARE = """
    .global _start
_start:
    lla t0, 1f; csrw mtvec, t0; ld t0, 16(a2); csrw mepc, t0; li t0, 0x800; csrw mstatus, t0; mret
    .balign 4
1:  .irp n, 0, 2, 3, 4, 5; add a1, a1, a\\n; .endr
    li t0, 0x10; bne a7, t0, 2f; bnez a6, 2f; li a1, 4 << 24
2:  csrr a0, mepc; addi a0, a0, 4; csrw mepc, a0; li a0, 0; mret
"""


def test_cppc_gets_its_own_arguments_and_the_version_is_no_newer_than_the_monitor(start, tmp_path):
    run(CROSS + "gcc", "-nostdlib", "-static-pie", "-Wl,--no-dynamic-linker,-z,separate-code",
        "-x", "assembler", "-o", tmp_path / "firmware", "-", input=ADDING_FIRMWARE)
    host = start(image=pack(tmp_path / "image", firmware=tmp_path / "firmware")).host
    assert host.call(BASE, PROBE, CPPC)[1] != 0
    assert [host.call(CPPC, function, 1, 2, 4, 8, 16, 32) for function in range(5)] == [
        (0, 1), (0, 1), (0, 1), (0, 3), (Error.NOT_SUPPORTED, 0)]
    assert host.call(BASE, 0) == (0, 3 << 24)


def test_each_feature_has_its_values_and_its_lock(start):
    host = start(cpu="max").host
    assert host.call(BASE, PROBE, FWFT) == (0, 1)
    for feature, values in [(LANDING_PADS, [0]), (SHADOW_STACKS, [1, 0]), (ACCESSED, [0, 1]),
                            (MASKING, [7, 16, 0]), (MISALIGNED, [1])]:
        for value in values:
            assert host.call(FWFT, SET, feature, value, 0)[0] == 0
            assert host.call(FWFT, GET, feature) == (0, value)
        for value, flags in (2, 0), (8, 0), (-1, 0), (values[-1], 2):
            assert host.call(FWFT, SET, feature, value, flags) == (Error.INVALID_PARAM, 0)
        assert host.call(FWFT, SET, feature, values[-1], LOCK) == (0, 0)
        assert host.call(FWFT, SET, feature, values[0], 0) == (Error.DENIED_LOCKED, 0)


def test_features_that_the_hart_or_the_monitor_lacks(start):
    host = start(cpu=f"{CPUS[0]},svadu=off").host
    for function in SET, GET:
        for feature in range(LANDING_PADS, MASKING + 1):
            assert host.call(FWFT, function, feature, 0, 0) == (Error.NOT_SUPPORTED, 0)
        assert host.call(FWFT, function, 6, 0, 0) == (Error.DENIED, 0)
    assert host.call(FWFT, SET, MISALIGNED, 0, 0) == (Error.DENIED, 0)
    assert host.call(FWFT, 2) == (Error.NOT_SUPPORTED, 0)


def test_a_hart_keeps_its_features_until_it_stops(start):
    machine = start(cpu="max", harts=2)
    other = machine.host.start(machine.others[0])
    assert other.call(FWFT, SET, MASKING, 7, LOCK) == (0, 0)
    assert machine.host.call(FWFT, GET, MASKING) == (0, 0)
    other.set_timer(0)
    other.execute("csrw sie, a0", 1 << 5)
    other.begin_call(HSM, Hsm.SUSPEND, 1 << 31, *machine.hart_entry)
    other.wait()
    assert other.call(FWFT, GET, MASKING) == (0, 7)
    machine.host.stop(other)
    assert machine.host.start(other).call(FWFT, GET, MASKING) == (0, 0)
    assert other.call(FWFT, SET, MASKING, 16, 0) == (0, 0)


def test_features_act_on_the_host_and_an_enclave_inherits_none(start):
    def load_tagged(puppet, address):
        return puppet.try_code("ld a0, (a0)", address | 0x7E << 56).cause == Cause.NONE

    def use_shadow_stack(puppet, _):
        return puppet.try_code("csrr a0, 0x011").cause == Cause.NONE

    def fault_on_first_touch(puppet, root):
        satp = page_tables(machine, root, [(root, READ)])
        machine.write(root + 2 * PAGE, words(machine.word(root + 2 * PAGE) & ~ACCESSED_DIRTY))
        trap = puppet.try_code("csrw satp, a1; sfence.vma; ld a0, (a0)", HIGH, satp)
        puppet.execute("csrw satp, zero")
        return trap.cause == Cause.LOAD_PAGE

    machine = start(cpu="max")
    enclave = PoolEnclave(machine)
    for feature, acts in ((MASKING, load_tagged), (SHADOW_STACKS, use_shadow_stack),
                          (ACCESSED, fault_on_first_touch)):
        at_first = acts(enclave, enclave.spare)
        assert acts(machine.host, SCRATCH) == at_first
        value = 7 if feature == MASKING else 1 - machine.host.call(FWFT, GET, feature)[1]
        assert machine.host.call(FWFT, SET, feature, value, 0) == (0, 0)
        assert acts(enclave, enclave.spare) == at_first != acts(machine.host, SCRATCH)


def test_landing_pads_bind_the_host_and_not_its_enclave(start):
    """The puppet has no pads, so they are on only within these few instructions."""
    machine = start(cpu="max")
    enclave = PoolEnclave(machine, f"lla t3, 1f; jr t3; 1: {PoolEnclave.call_host}")
    turn = f"li a7, {FWFT}; li a6, {SET}; li a0, {LANDING_PADS}; li a1, {{}}; li a2, 0; ecall;"
    assert machine.host.execute(
        f"""lla t0, 2f; csrrw t1, stvec, t0; {turn.format(1)}
            li a7, {enclave.extension}; li a6, {enclave.next_turn():d}; li a0, {enclave.id}; ecall
            mv t4, a1; lla t3, 1f; jr t3
        1:  ebreak
        2:  csrw stvec, t1; {turn.format(0)} csrr a0, scause; slli a0, a0, 8; or a0, a0, t4"""
    ) == SOFTWARE_CHECK << 8 | 2


def describe(machine, *events, address=SCRATCH, high=0, flags=0):
    machine.write(SCRATCH, b"".join(struct.pack("<IIQ", event, 7, 0) for event in events))
    error, _ = machine.host.call(PMU, 8, address, high, len(events), flags)
    return error or [output for _, output, _ in struct.iter_unpack(
        "<IIQ", machine.read(SCRATCH, 16 * len(events)))]


def test_the_pmu_says_which_events_it_has_and_keeps_no_counter(machine):
    cycles, branches, tlb_misses, timers_set = 1, 5, 0x10019, 0xF0005
    for _ in range(40):
        assert describe(machine, cycles, branches, tlb_misses, timers_set) == [1, 0, 1, 1]


@pytest.mark.parametrize("event, options, error", [
    (1 << 20, {}, Error.INVALID_PARAM), (1, {"flags": 1}, Error.INVALID_PARAM),
    (1, {"address": SCRATCH + 8}, Error.INVALID_PARAM), (1, {"high": 1}, Error.INVALID_ADDRESS),
    (1, {"address": WINDOW + 0x180000}, Error.INVALID_ADDRESS)])
def test_a_bad_list_of_events_is_refused(machine, event, options, error):
    assert describe(machine, event, **options) == error
    assert machine.host.call(PMU, 8, SCRATCH, 0, -1, 0) == (Error.FAILED, 0)
