"""An enclave and its host each fill every register and CSR that they can, and try for more."""
import pytest

from bare.runner import CPUS, NO_TRAP, POOL, SPARE_RAM
from hostile import BLANKED, ILLEGAL_INSTRUCTION, PAGE, changes, differences, snapshot, stage
from spike.simulator import SPIKE

# `max` has Smstateen, with which the monitor shuts what it must otherwise switch.
VARIANTS = [*CPUS, CPUS[0] + ",sstc=off", CPUS[0] + ",smcsrind=on,sscsrind=on"]
MACHINES = {cpu: {"cpu": cpu} for cpu in VARIANTS} | {
    f"{cpu} with AIA": {"cpu": cpu, "machine": "virt,aia=aplic-imsic,aia-guests=2"} for cpu in CPUS}

EVENT_INTERRUPT, EVENT_FAULT = 1, 3


@pytest.fixture(scope="module", params=MACHINES)
def turns(request):
    results = stage("switched", **MACHINES[request.param])
    results.has_guests = not (SPIKE and request.param == CPUS[0])
    return results


def test_both_sides_really_fill_their_state(turns):
    for side in "host", "enclave":
        first, inverse = (snapshot(turns.all(side)[index]) for index in (0, 2))
        filled = differences(first, inverse).keys()
        assert {"x1", "f31", "csr 0x3", "csr 0x100", "csr 0x140", "csr 0x180"} <= filled
        assert ({"csr 0x240", "csr 0x280"} <= filled) == turns.has_guests


def test_the_host_finds_its_state_as_it_left_it(turns):
    for change in changes(turns, "host"):
        assert change.keys() <= {"x10", "x11"}


def test_an_enclave_finds_its_own_state_or_blanks_and_never_the_host_s(turns):
    fresh = snapshot(turns["fresh"])
    for change in changes(turns, "enclave"):
        for name in change.keys() - {"x10", "x11"}:
            assert name.startswith(BLANKED), name
            assert change[name][1] == hex(fresh[name]), name


def test_an_enclave_starts_the_same_whatever_ran_before(turns):
    first, second = map(snapshot, turns.all("fresh"))
    assert differences(first, second) == {}
    assert first["csr 0x104"] == first["csr 0x144"] == 0, "sie or sip shows a delegated interrupt"
    arguments = {"x11": POOL, "x12": 0x80000, "x15": first["x15"], "x16": SPARE_RAM, "x17": PAGE}
    assert {name: value for name, value in first.items()
            if value and not name.startswith("csr")} == arguments


@pytest.fixture(scope="module", params=MACHINES)
def unruly(request):
    results = stage("unruly", **MACHINES[request.param])
    results.has_interrupt_file = "AIA" in request.param
    return results


def test_neither_host_nor_enclave_reaches_a_machine_csr_or_mret(unruly):
    assert unruly["host"][0] == unruly["enclave"][0] == 0


def test_an_enclave_reaches_neither_the_host_s_timer_nor_its_interrupt_file(unruly):
    assert unruly["enclave"][1:4] == (ILLEGAL_INSTRUCTION,) * 3
    assert (unruly["host's interrupt file"] == (NO_TRAP,)) == unruly.has_interrupt_file


def test_an_enclave_s_calls_do_not_reach_the_firmware(unruly):
    assert unruly["enclave"][4] == 0


def test_an_enclave_cannot_keep_the_host_from_its_interrupts(unruly):
    assert unruly["timer"] == (EVENT_INTERRUPT, 1 << 5)
    assert unruly["software"] == (EVENT_INTERRUPT, 1 << 1)


def test_an_enclave_whose_handler_is_the_monitor_s_code_ends(unruly):
    assert unruly["lost"] == (EVENT_FAULT,)
