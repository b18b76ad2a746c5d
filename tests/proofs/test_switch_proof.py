"""Theorem 4, for the switch between an enclave and its host."""
import re

import pytest
import z3

from booted import INTEGERS, lies_in, may
from compartments import cross
from hand_made import SHARED_SIZE, KeystoneEnclave, PoolEnclave
from interface import DORAMI, KEYSTONE, Keystone, Legacy, Pool
from symbolic_hart import PMP_REGISTERS
from terms import apply, are_equal, can_be, unknown, unknowns_in

ECALL, GUEST_INTERRUPTS, TIME = 9, 0x1444, 1 << 1
HOST_S_OWN = ["mepc", "mstatus", "mie", "mtvec", "mscratch", "medeleg", "mideleg", "menvcfg",
              "mcounteren", "mcountinhibit", *PMP_REGISTERS]

# The lower modes' CSRs that hold nothing of their own for an enclave. `check_shut` has the gates.
OUT_OF_REACH = re.compile("|".join([
    "sstatus|fflags|frm|vxsat|vxrm|hie|hip",  # parts of mstatus, fcsr, vcsr, mie and hvip
    "sie|sip|vsie|vsip|v?stopi",  # empty, with no interrupt delegated
    r"cycle|time|instret|hpmcounter\d+|scountovf|seed|hgeip",  # see docs/security.md
    "stimecmp",
    r"v?sireg\d?|v?stopei|[sh]stateen[123]|sstateen0|hstateen.h|jvt|v?sctr\w+|scountinhibit|ssp"]))

# What the enclave finds again, beside its registers. Any other CSR is blanked.
KEPT = ["stvec", "sscratch", "sepc", "scause", "stval", "satp", "scounteren", "senvcfg", "fcsr",
        "vstart", "vcsr", "vl", "vtype", "mstatus"]

KINDS = {"pool": (PoolEnclave, DORAMI, Pool.RUN, Pool.RUN),
         "Keystone": (KeystoneEnclave, KEYSTONE, Keystone.RUN, Keystone.RESUME)}
CALLS = {"pool": {"call": {"x16": Pool.CALL_HOST}, "exit": {"x16": Pool.EXIT}},
         "Keystone": {"call": {"x16": Keystone.STOP, "x10": 1}, "exit": {"x16": Keystone.EXIT}}}


@pytest.fixture(scope="module", params=["default", "max", "crowded"])
def booted(request, boot):
    def create(machine):
        enclaves = {name: kind(machine, "j .") for name, (kind, *_) in KINDS.items()}
        # These fill the host's PMP, with the entries that an enclave's view takes too.
        for place in range(1, 8 if request.param == "crowded" else 1):
            KeystoneEnclave(machine, "j .", place)
        return enclaves

    booted, enclaves = boot(create, cpu="max" if request.param == "max" else "rv64,smepmp=on")
    # Their contexts, which say where they start and what they reach, are as they were made.
    booted.enclaves = [(enclave.base, enclave.size) for enclave in enclaves.values()]
    return booted, enclaves


def in_reach(booted):
    return INTEGERS + booted.units + [name for name in booted.lower_csrs
                                      if not OUT_OF_REACH.fullmatch(name)]


def check_shut(booted, inside):
    state = inside.state
    assert state["mideleg"] == state["hideleg"] == 0 and state["mcounteren"] & TIME == 0
    assert apply(lambda enabled: enabled & GUEST_INTERRUPTS, state["mie"]) == 0
    assert state["mstateen0"] == 1 << 62 if "mstateen0" in state else "siselect" not in state
    assert state["menvcfg"] & (1 << 3 | 1 << 60) == 0, "shadow stacks, delegated counters"


def check_view(inside, enclave):
    address = unknown("any", "address")
    is_own = lies_in(address, enclave.base, enclave.size)
    is_shared = lies_in(address, enclave.shared, SHARED_SIZE)
    for right in "rwx":
        expected = is_own if right == "x" else z3.Or(is_own, is_shared)
        assert not can_be(may(inside.pmp(), right, address, is_lower=True) != expected)


def enter(booted, hart, owner, extension, function, enclave):
    """Gives the host as it calls, and the hart in the enclave, which sees nothing of the host."""
    host = booted.trap(hart, owner, ECALL, x17=extension, x16=int(function), x10=enclave.id)
    inside, = host.run()
    assert inside.state["mtvec"] != host.state["mtvec"], "the call was refused"
    leaks = [name for name in [*in_reach(booted), "mepc", "mstatus"]
             if not all(source.startswith("enclave") for source in unknowns_in(inside.state[name]))]
    assert leaks == inside.path == []
    check_shut(booted, inside)
    check_view(inside, enclave)
    return host, inside


def stop(booted, inside, cause, registers):
    """The enclave sets all that it can reach, and traps."""
    enclave = booted.trap(inside, "enclave", cause,
                          **{name: int(value) for name, value in registers.items()})
    enclave.state |= {name: inside.state[name] for name in booted.lower_csrs + ["mip"]
                      if name not in in_reach(booted)}
    return enclave


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("reason", ["call", "interrupt", "exit"])
def test_a_turn(booted, kind, reason):
    """4. A switch passes no register to an enclave, and none back but its exit value."""
    booted, enclaves = booted
    _, extension, run, resume = KINDS[kind]
    host, inside = enter(booted, None, "host", extension, run, enclaves[kind])
    if reason == "interrupt":
        enclave = stop(booted, inside, unknown("hardware", "cause") | 1 << 63, {})
    else:
        enclave = stop(booted, inside, ECALL, CALLS[kind][reason] | {"x17": extension})

    host.state["mepc"] += 4
    # An old expiry of the timer lets a Keystone enclave go on, with no switch.
    returned = [hart for hart in enclave.run() if hart.state["mtvec"] == host.state["mtvec"]]
    assert returned
    for back in returned:
        booted.check_settings(back)
        changed = {name for name in INTEGERS + booted.units + booted.lower_csrs + HOST_S_OWN
                   if not are_equal(host.state[name], back.state[name], back.path)}
        # It leaves its addresses in entries that are off. The crossing's proof covers those.
        assert changed - {f"pmpaddr{entry}" for entry in range(3, 7)} <= {"x10", "x11"}
        assert back.pmp().rules == host.pmp().rules
        told = unknowns_in(back.state["x10"], back.state["x11"], *back.path)
        assert {name for name in told if not name.startswith(("host", "hardware"))} == (
            {"enclave.x10"} if reason == "exit" else set())
        if reason == "exit":
            continue

        back.path = []
        _, again = enter(booted, back, "later host", extension, resume, enclaves[kind])
        results = {"x10", "x11"} if reason == "call" else set()
        assert {name for name in INTEGERS + booted.units + KEPT if name in again.state
                and not are_equal(enclave.state[name], again.state[name])} <= results
        assert are_equal(enclave.state["mepc"] + (4 if results else 0), again.state["mepc"])


@pytest.mark.parametrize("kind", KINDS)
def test_printing(booted, kind):
    """4. When an enclave prints, the firmware sees that character alone, and changes nothing."""
    booted, enclaves = booted
    _, extension, run, _ = KINDS[kind]
    _, inside = enter(booted, None, "host", extension, run, enclaves[kind])
    enclave = stop(booted, inside, ECALL, {"x17": Legacy.PUTCHAR})
    enclave.state["x10"] = z3.Concat(z3.BitVec("enclave.x10_above", 56),
                                     z3.BitVec("enclave.character", 8))
    returned = cross(booted, enclave, {"enclave.character"})
    assert len(returned) >= 3
    for again in returned:
        check_shut(booted, again)
        check_view(again, enclaves[kind])
        assert {name for name in INTEGERS + booted.units + KEPT if name in again.state
                and not are_equal(enclave.state[name], again.state[name])} == {"x10"}
        assert again.state["x10"] == 0
