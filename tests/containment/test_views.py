"""Each view of many random machines gives exactly the rights it should, at every address."""
import random

import pytest

import rules
from hostile import LAYOUT, PAGE
from smepmp_model import Pmp

LAYOUTS = 400
LIMIT = 2**56
MACHINE_CODE, MACHINE_DATA, CLOSED = ("rx", ""), ("rw", ""), ("", "")

pytestmark = pytest.mark.parametrize("grain", [4, 4096])


class Machine:
    """Hands out ranges that do not overlap: of any size, aligned or not, often neighbours."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.taken = []
        self.window = self.take(LAYOUT["WINDOW_SIZE"], aligned=True)
        self.devices = [self.take() if self.random.random() < 0.6 else (0, 0) for _ in range(3)]
        self.basis = rules.Basis(self.window[0], 16, LIMIT // 4, False, tuple(self.devices))
        self.monitor = [
            ((self.window[0], LAYOUT["MONITOR_CODE_SIZE"]), MACHINE_CODE),
            ((self.window[0] + LAYOUT["MONITOR_DATA_OFFSET"], LAYOUT["MONITOR_DATA_SIZE"]),
             MACHINE_DATA)]

    def take(self, size=None, aligned=None):
        choose = self.random
        aligned = choose.random() < 0.5 if aligned is None else aligned
        size = size or PAGE * (2**choose.randrange(20) if aligned else choose.randrange(1, 2**18))
        while True:
            base = choose.randrange(2**choose.choice([24, 32, 40, 56]))
            if self.taken and choose.random() < 0.4:
                other, other_size = choose.choice(self.taken)
                base = choose.choice([other + other_size, other - size])
            base -= base % (size if aligned else PAGE)
            if 0 <= base < LIMIT - size and not any(
                    base < other + length and other < base + size for other, length in self.taken):
                self.taken.append((base, size))
                return base, size

    def part_of(self, whole):
        first, last = sorted(self.random.sample(range(whole[1] // PAGE + 1), 2))
        return whole[0] + first * PAGE, (last - first) * PAGE


def check(view, grain, expected, elsewhere=CLOSED):
    """The first of `expected` that holds an address decides. Rights change only at borders."""
    pmp = Pmp(view.configs, view.addresses, grain)
    borders = pmp.borders() | {base + size * end for (base, size), _ in expected for end in (0, 1)}
    for address in {border - step for border in borders | {0, LIMIT} for step in (0, 1)}:
        if 0 <= address < LIMIT:
            wanted = next((rights for (base, size), rights in expected
                           if base <= address < base + size), elsewhere)
            assert pmp.rights(address) == wanted, hex(address)


def entries_for(ranges):
    return sum(1 if size.bit_count() == 1 and base % size == 0 else 2
               for base, size in ranges if size)


def test_the_monitor_alone(grain):
    for machine in map(Machine, range(LAYOUTS)):
        check(rules.monitor_view(machine.basis), grain, machine.monitor)


def test_the_host_and_its_enclaves(grain):
    refusals = 0
    for machine in map(Machine, range(LAYOUTS)):
        pool = machine.take() if machine.random.random() < 0.8 else (0, 0)
        closed = [machine.take() for _ in range(machine.random.randrange(9))]
        host = rules.host_view(machine.basis, pool, closed)
        assert (host is None) == (entries_for([*machine.devices, pool, *closed]) > 11)
        if host is None:
            refusals += 1
            continue
        monitor = machine.monitor + [(machine.devices[0], MACHINE_DATA), (pool, MACHINE_DATA)]
        scratch = machine.window[0] + LAYOUT["HOST_SCRATCH_OFFSET"], LAYOUT["HOST_SCRATCH_SIZE"]
        check(host.view, grain,
              [(scratch, ("", "rw")), *monitor, (machine.window, CLOSED),
               *((hidden, MACHINE_DATA) for hidden in machine.devices + closed)], ("", "rwx"))
        for memory in closed + ([machine.part_of(pool)] if pool[1] else []):
            shared = machine.take()
            check(rules.enclave_view(host, memory, shared), grain,
                  [(memory, ("", "rwx")), (shared, ("", "rw")), *monitor])
    assert 0 < refusals < LAYOUTS / 2


def test_a_compartment_and_each_step_of_its_crossings(grain):
    refusals = 0
    for machine in map(Machine, range(LAYOUTS)):
        window = machine.window[0]
        start, port, data, end = sorted(machine.random.sample(
            range(LAYOUT["MONITOR_CODE_SIZE"], LAYOUT["MONITOR_DATA_OFFSET"] + 1, PAGE), 4))
        grants = [machine.take() for _ in range(machine.random.randrange(10))]
        if grants and machine.devices[0][1]:
            grants[machine.random.randrange(len(grants))] = machine.devices[0]
        view = rules.compartment_view(machine.basis, (start, port, data, end), grants)
        if view is None:
            assert entries_for(grants) > 7
            refusals += 1
            continue
        port_page = (window + port, PAGE)
        check(view, grain, [(port_page, CLOSED), ((window + start, data - start), MACHINE_CODE),
                            ((window + data, end - data), MACHINE_DATA),
                            *((grant, MACHINE_DATA) for grant in grants)])

        # The SPEntry clears pmpcfg0. The sally port, like the way in, fills it with the monitor's.
        still_granted = [(grant, MACHINE_DATA) for grant in grants
                         if any(rule[0] == grant[0] for rule in
                                Pmp([0] * 8 + view.configs[8:], view.addresses, grain).rules)]
        view.configs[:8] = [0] * 8
        check(view, grain, [(port_page, MACHINE_CODE), *still_granted])
        view.configs[:8] = rules.monitor_view(machine.basis).configs[:8]
        check(view, grain, [*machine.monitor, (port_page, MACHINE_CODE), *still_granted])
    assert 0 < refusals < LAYOUTS / 2


def test_a_compartment_s_addresses_beside_the_host_s(grain):
    """The host's view gains the port page, and the compartment's needs one more address."""
    kept = 0
    for machine in map(Machine, range(LAYOUTS)):
        window, pool = machine.window[0], machine.take()
        closed = [machine.take() for _ in range(machine.random.randrange(2))]
        grants = [machine.take() for _ in range(machine.random.randrange(4))] + machine.devices[:1]
        host = rules.host_view(machine.basis, pool, closed)
        view = rules.compartment_view(machine.basis, (0x30000, 0x31000, 0x40000, 0x50000), grants)
        if not rules.keep_beside(host, view):
            assert entries_for([*machine.devices, pool, *closed]) > 5 or entries_for(grants) > 2
            continue
        kept += 1
        port_page = window + 0x31000, PAGE
        scratch = window + LAYOUT["HOST_SCRATCH_OFFSET"], LAYOUT["HOST_SCRATCH_SIZE"]
        check(host.view, grain,
              [(scratch, ("", "rw")), *machine.monitor, (port_page, MACHINE_CODE),
               (machine.window, CLOSED),
               *((hidden, MACHINE_DATA) for hidden in [*machine.devices, pool, *closed])],
              ("", "rwx"))
        view.addresses[1:] = host.view.addresses[1:]
        check(view, grain, [(port_page, CLOSED), ((window + 0x30000, 0x10000), MACHINE_CODE),
                            ((window + 0x40000, 0x10000), MACHINE_DATA),
                            *((grant, MACHINE_DATA) for grant in grants)])
    assert LAYOUTS / 10 < kept < LAYOUTS * 9 / 10
