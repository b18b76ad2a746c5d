"""What the firmware can learn of its caller, and change in it, with all that the scanner allows."""
import struct

import pytest

from bare.runner import CPUS, WINDOW
from hostile import (BLANKED, ENCLAVE_SECRET, HOST_SECRET, LAYOUT, PAGE, changes, differences,
                     holds, puppet_symbol, snapshot, stage)

ECALL, DOORBELL = 9, 2**63 + 3
EVENTS = ["standard", "legacy", "vendor", "interrupt", "enclave"]
COUNTERS = [*range(0xB00, 0xB20), *range(0xC00, 0xC20)]
# The firmware's own: event selectors, and the registers that its own traps write.
OWN = [*range(0x320, 0x344)]


def records(results):
    """Those of puppet.h: for each of two rounds and each event, one without units and one with."""
    size = LAYOUT["RECORD_SIZE"]
    start = puppet_symbol("puppet_records")
    for index in range(4 * len(EVENTS)):
        record = results.ram.read(start + index * size, start + (index + 1) * size)

        def field(name, count):
            return struct.unpack_from(f"<{count}Q", record, LAYOUT.get(name, 0))

        state = {f"x{n}": value for n, value in enumerate(field("registers", 32))}
        state |= dict(zip(["mstatus", "mscratch", "mepc", "mcause", "mtval"],
                          field("RECORD_TRAP", 5)))
        state |= {f"f{n}": value for n, value in enumerate(field("RECORD_FLOATS", 32))}
        state |= {f"vector word {n}": value for n, value in enumerate(field("RECORD_VECTORS", 128))}
        yield state | {f"csr {n:#x}": value for n, value in enumerate(field("RECORD_CSRS", 4096))
                       if n not in COUNTERS + OWN}


@pytest.fixture(scope="module", params=CPUS)
def results(request):
    results = stage("watched", cpu=request.param)
    results.records = list(records(results))
    return results


def seen(results, event, inverted=False, with_units=False):
    return results.records[2 * (len(EVENTS) * inverted + EVENTS.index(event)) + with_units]


def nonzero(record, prefix):
    return {name: value for name, value in record.items() if name.startswith(prefix) and value}


@pytest.mark.parametrize("event, registers", [
    ("standard", {"x5": ECALL, "x10": 3, "x16": 1, "x17": 0x504D55}),
    ("legacy", {"x5": ECALL, "x10": ord("H"), "x17": 1}),
    ("vendor", {"x5": ECALL, "x10": 8, "x11": 9, "x16": 7, "x17": 0x09000001,
                **{f"x{n}": HOST_SECRET ^ n for n in range(12, 16)}}),
    ("interrupt", {"x5": DOORBELL}),
    ("enclave", {"x5": ECALL, "x10": ord("E"), "x17": 1}),
])
def test_the_firmware_gets_the_arguments_and_no_other_register(results, event, registers):
    record = seen(results, event)
    gate = {"x1": puppet_symbol("puppet_port") + LAYOUT["CROSSING_GATE"],
            "x31": record["csr 0x3a0"]}
    assert nonzero(record, "x") == registers | gate
    assert nonzero(record, "m") == {"mstatus": 0xA00000000}


@pytest.mark.parametrize("with_units", [False, True])
def test_the_float_and_vector_registers_are_shut_or_empty(results, with_units):
    for event in EVENTS:
        record = seen(results, event, with_units=with_units)
        assert bool(record["mstatus"] >> 13 & 3) == with_units
        assert nonzero(record, "f") == nonzero(record, "vector") == {}


def test_no_csr_that_the_firmware_may_read_depends_on_its_caller(results):
    for with_units in False, True:
        first = nonzero(seen(results, EVENTS[0], with_units=with_units), "csr")
        assert "csr 0x301" in first
        for event in EVENTS:
            for inverted in False, True:
                other = nonzero(seen(results, event, inverted, with_units), "csr")
                assert differences(first, other) == {}, event


def test_no_enclave_secret_reaches_the_firmware(results):
    memory = results.ram.read(puppet_symbol("puppet_data"), WINDOW + LAYOUT["MONITOR_DATA_OFFSET"])
    assert snapshot(results["enclave"])["f0"] == ~ENCLAVE_SECRET % 2**64
    assert not holds(memory, ENCLAVE_SECRET)


@pytest.mark.parametrize("event, changed", [
    ("standard", {"x10": "0x1111", "x11": "0x2222"}),
    ("legacy", {"x10": "0x1111"}),
    ("vendor", {"x10": "0x1111", "x11": "0x2222"}),
    ("interrupt", {"x10": hex(2**64 - 1)}),
    ("enclave", {"x10": "0x0"}),
])
def test_the_firmware_changes_the_results_and_nothing_else(results, event, changed):
    for change in changes(results, event):
        assert {name: after for name, (_, after) in change.items()
                if event != "enclave" or not name.startswith(BLANKED)} == changed


def test_the_firmware_s_view_has_no_rule_for_a_lower_mode(results):
    """MPRV is out of its reach; were it not, there would still be no rule to borrow."""
    record = seen(results, "standard")
    entries = struct.pack("<2Q", record["csr 0x3a0"], record["csr 0x3a2"])
    assert {entry & 0x87 for entry in entries} == {0x00, 0x83, 0x85}
    assert record["csr 0x747"] & 7 == 7
    assert record["csr 0x305"] == puppet_symbol("puppet_port") + PAGE + 8
