"""What a compartment may see and do, for the proofs on machine code."""
from ctypes import c_char_p

import rules
from booted import INTEGERS
from instructions import constant, symbols
from symbolic_hart import FLOATS_ON, MIE, MPRV, PAGE, VECTORS_ON, pmp_of
from terms import apply, unknown, unknowns_in

NEEDS_UNITS = 2
UNIT_CSRS = ["fflags", "frm", "fcsr", "vstart", "vxsat", "vxrm", "vcsr", "vl", "vtype"]
# Parts of the two that follow each of them, and CSRs that only count.
ALIASES_AND_COUNTERS = {"fflags", "frm", "vxsat", "vxrm", "cycle", "time", "instret", "scountovf",
                        *(f"hpmcounter{number}" for number in range(3, 32))}

rules.LIBRARY.scan_instruction.restype = c_char_p


def is_accepted(word, index):
    return rules.LIBRARY.scan_instruction(word, min(index, 1)) is None


def in_reach(booted, hart, index, access):
    """The registers that a compartment can read (0x2073) or write (0x1073)."""
    names = INTEGERS + booted.units + [name for name, number in booted.numbers.items()
                                       if is_accepted(number << 20 | access, index)]
    shut = booted.units + UNIT_CSRS if hart.status(FLOATS_ON | VECTORS_ON) == 0 else []
    return set(names).difference(shut, ALIASES_AND_COUNTERS)


def let_it_run(booted, hart, index, turn):
    """It changes all that it can, takes any traps, and comes to its SPEntry."""
    owner, hart = f"compartment{turn}", hart.fork()
    changed = in_reach(booted, hart, index, 0x1073)
    changed |= {"vl", "vtype"} & hart.state.keys() if "f0" in changed else set()
    hart.state |= {name: unknown(owner, name) for name in changed}
    hart.state["mstatus"] = apply(lambda status: status & ~(MIE | MPRV), unknown(owner, "mstatus"))
    hart.unfenced, hart.pc = (hart.pmp(),), booted.ports[index] - 4
    if turn == 2:
        hart.path = [*hart.path, hart.state["x12"] != NEEDS_UNITS]
    return hart


def cross(booted, hart, arguments, stop=None, turn=0, views=()):
    """
    Follows each path until it leaves the monitor. A compartment must see nothing but `arguments`,
    and what it has itself given. Gives the harts that come back; a crash's message ends a path.
    """
    landings = [port + PAGE for port in booted.ports]
    returned = []
    for hart in hart.run(*landings, symbols()["alert"], stop):
        if hart.has_returned or hart.pc == stop:
            booted.check_settings(hart, also=views)
            assert not any(name.startswith(("secret", "stack")) for name in unknowns_in(*hart.path))
            returned.append(hart)
        elif hart.pc in landings:
            index = landings.index(hart.pc)
            seen = [hart.state[name] for name in in_reach(booted, hart, index, 0x2073)]
            assert {name for name in unknowns_in(*seen, *hart.path)
                    if not name.startswith("compartment")} <= arguments
            assert hart.status(MIE | MPRV) == 0 and hart.state["mtvec"] == hart.pc + 8
            view = hart.stored_view(constant(f"&platform.compartments[{index}].view"))
            assert hart.pmp().rules == pmp_of(view).rules
            returned += cross(booted, let_it_run(booted, hart, index, turn), arguments, stop,
                              turn + 1, (*views, hart.pmp()))
    return returned
