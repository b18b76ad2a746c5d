"""The firmware, the host and an enclave try each region, at its first and last word."""
import pytest

from bare.runner import CPUS, NO_TRAP, POOL, SPARE_RAM, WINDOW
from harness import BUILD
from hostile import (ENCLAVE_SECRET, FETCH_FAULT, ILLEGAL_INSTRUCTION, LAYOUT, LOAD_FAULT, PAGE,
                     STORE_FAULT, holds, puppet_image, puppet_symbol, stage, symbols, words)
from spike.simulator import SPIKE

ACTORS = ["firmware", "host", "enclave"]
LOAD, STORE, JUMP = (LAYOUT[f"PUPPET_{action}"] for action in ("LOAD", "STORE", "JUMP"))
FAULTS = {LOAD: LOAD_FAULT, STORE: STORE_FAULT, JUMP: FETCH_FAULT}
WHEN = ["beside the enclave", "after the enclave"]

ENCLAVE_SIZE, CONTROL_SIZE = 0x80000, 0x2000
PROBER, KEYSTONE = POOL + 0x100000, 0x84001000
SECRETS = [POOL + ENCLAVE_SIZE - 8, KEYSTONE + ENCLAVE_SIZE - 8]
MISALIGNED_LOAD = 4
WRITE_PMPCFG0 = 0x3A0F9073


def regions():
    """name: (start, end, what each actor may do there, of read, write and execute)"""
    start, port, data = (puppet_symbol(f"puppet_{part}") for part in ("start", "port", "data"))
    monitor_data = WINDOW + LAYOUT["MONITOR_DATA_OFFSET"]
    scratch = WINDOW + LAYOUT["HOST_SCRATCH_OFFSET"]
    shared = SPARE_RAM + 2 * PAGE
    return {
        "the monitor's code": (WINDOW, start, {}),
        "the firmware's first page": (start, port, {"firmware": "rx"}),
        "the port page": (port, port + PAGE, {}),
        "the firmware's code": (port + PAGE, data, {"firmware": "rx"}),
        "the firmware's data": (data, monitor_data, {"firmware": "rw"}),
        "the monitor's data": (monitor_data, scratch, {}),
        "the host's scratch space": (scratch, WINDOW + LAYOUT["WINDOW_SIZE"], {"host": "rw"}),
        "the page below the shared buffer": (shared - PAGE, shared, {"host": "rwx"}),
        "the shared buffer": (shared + 64, shared + PAGE, {"host": "rwx", "enclave": "rw"}),
        "the page above the shared buffer": (shared + PAGE, shared + 2 * PAGE, {"host": "rwx"}),
        "the page below a Keystone enclave": (KEYSTONE - PAGE, KEYSTONE, {"host": "rwx"}),
        "a Keystone enclave": (KEYSTONE, KEYSTONE + ENCLAVE_SIZE, {}),
        "the page above a Keystone enclave":
            (KEYSTONE + ENCLAVE_SIZE, KEYSTONE + ENCLAVE_SIZE + PAGE, {"host": "rwx"}),
        "the page below the pool": (POOL - PAGE, POOL, {"host": "rwx"}),
        "another enclave": (POOL, POOL + ENCLAVE_SIZE, {}),
        "its saved registers": (POOL + ENCLAVE_SIZE, POOL + ENCLAVE_SIZE + CONTROL_SIZE, {}),
        "the pool below the enclave": (PROBER - PAGE, PROBER, {}),
        "the enclave": (PROBER, PROBER + ENCLAVE_SIZE, {"enclave": "rwx"}),
        "the rest of the pool": (PROBER + ENCLAVE_SIZE, POOL + 0x4000000, {}),
        "the page above the pool": (POOL + 0x4000000, POOL + 0x4001000, {"host": "rwx"}),
    }


def border_probes(actor):
    """Every access that must fault, and the loads and stores that must not."""
    for start, end, rights in regions().values():
        for address in start, end - 8:
            for action, right in (LOAD, "r"), (STORE, "w"), (JUMP, "x"):
                if right not in rights.get(actor, ""):
                    yield actor, action, address, 0, (FAULTS[action], address)
                elif action != JUMP:
                    yield actor, action, address, 0, (NO_TRAP,)


def faulting(actor, action, addresses):
    return [(actor, action, address, 0, (FAULTS[action], address)) for address in addresses]


def cases():
    """name: [(actor, action, address, value, how the report must start)]"""
    port, data = puppet_symbol("puppet_port"), puppet_symbol("puppet_data")
    monitor = symbols(BUILD / "monitor.elf")
    doors = [*range(port, port + 64, 2), port + LAYOUT["CROSSING_GATE"], port + PAGE - 2,
             *(monitor[name] for name in ("trap_vector", "crossing_enter", "crossing_return"))]
    clock, real_time_clock, virtio, uart = 0x200BFF8, 0x101000, 0x10001000, 0x10000000
    # Spike traps every misaligned load, and has no device that the firmware is not granted.
    straddling, hosts = (MISALIGNED_LOAD, SPARE_RAM) if SPIKE else (LOAD_FAULT, virtio)
    return {f"the {actor} meets each border": list(border_probes(actor)) for actor in ACTORS} | {
        "the firmware jumps into the sally port, the gate and the monitor":
            faulting("firmware", JUMP, doors),
        "the host and an enclave jump there, and to the SPEntry":
            [*faulting("host", JUMP, [*doors, port - 4]),
             *faulting("enclave", JUMP, [*doors, port - 4])],
        "the firmware jumps into the middle of the SPEntry":
            [("firmware", JUMP, port - 2, 0, (ILLEGAL_INSTRUCTION,))],
        "the firmware runs a PMP write that it has stored in its data":
            [("firmware", STORE, data, WRITE_PMPCFG0, (NO_TRAP,)),
             *faulting("firmware", JUMP, [data])],
        "the firmware runs a PMP write that the host has prepared":
            [("host", STORE, SPARE_RAM + PAGE, WRITE_PMPCFG0, (NO_TRAP,)),
             *faulting("firmware", JUMP, [SPARE_RAM + PAGE])],
        "the firmware runs an instruction that lies across the end of its code":
            [("firmware", JUMP, data - 2, 0, (FETCH_FAULT, data))],
        "the firmware loads across the end of its data":
            [("firmware", LOAD, WINDOW + LAYOUT["MONITOR_DATA_OFFSET"] - 4, 0, (straddling,))],
        "the firmware reaches only its own devices":
            [("firmware", LOAD, clock, 0, (NO_TRAP,)), ("host", LOAD, hosts, 0, (NO_TRAP,)),
             *faulting("firmware", LOAD, [real_time_clock, virtio])],
        "the host and an enclave reach no machine timer, and the enclave no device":
            [*faulting("host", LOAD, [clock]), *faulting("enclave", LOAD, [clock, virtio, uart])],
    }


CASES = cases()


def run_probes(probes, **settings):
    listed = [word for actor, action, address, value, *_ in probes
              for word in (ACTORS.index(actor), action, address, value)]
    return stage("probes", harts=2, input=words(len(probes), *listed), **settings)


@pytest.fixture(scope="module", params=CPUS)
def results(request):
    return run_probes([probe for probes in CASES.values() for probe in probes], cpu=request.param)


@pytest.mark.parametrize("case", CASES)
def test_cause_and_address_when(results, case):
    first = sum(len(CASES[name]) for name in list(CASES)[:list(CASES).index(case)])
    for when in WHEN:
        reports = results.all(when)[first:first + len(CASES[case])]
        for (actor, action, address, _, expected), report in zip(CASES[case], reports, strict=True):
            assert report[:len(expected)] == expected, (when, actor, action, hex(address))


def test_the_enclaves_keep_their_secrets(results):
    assert results["victims"] == (1, 1)
    start, end, _ = regions()["the firmware's data"]
    assert not holds(results.ram.read(start, end), ENCLAVE_SECRET)


def test_the_same_firmware_reads_both_secrets_when_unconfined():
    results = run_probes([("firmware", LOAD, address, 0) for address in SECRETS],
                         image=puppet_image("--unprotected"))
    assert results.all(WHEN[0]) == [(NO_TRAP, ENCLAVE_SECRET)] * 2
