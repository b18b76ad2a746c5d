"""The web server: cost, rate and latency of a request, and the events that it causes."""
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from bench import machine, programs, results
from bench.machine import DORAMI, FORWARD_ALL, STOCK
from bench.programs import ENCLAVE, NATIVE, PLACES
from bench.results import Cell, Target

# The files are named by their size in KiB.
SIZES = ["1", "10", "100", "1024", "10240"]

HOST_CALLS, ENTRIES, TIMERS = "host calls", "machine-mode entries", "timer interrupts"
TRAP = re.compile(r"async:(\d), cause:(\w+), epc:0x(\w+)")
BREAKPOINT, SUPERVISOR_ECALL = 3, 9
SUPERVISOR_TIMER, MACHINE_INTERRUPTS = 5, (3, 7, 11)
CLIENT_ADDRESSES = range(0x80000000)
RUNTIME_ADDRESSES = range(0xFFFFFFFFC0000000, 1 << 64)
MODULE_ADDRESSES = range(0xFFFFFFFF00000000, 0xFFFFFFFF80000000)


def events_of(interrupt: bool, cause: int, address: int) -> Counter[str]:
    if interrupt:
        return Counter({ENTRIES: cause in MACHINE_INTERRUPTS, TIMERS: cause == SUPERVISOR_TIMER})
    if cause != SUPERVISOR_ECALL:
        return Counter()
    # Each run by the driver ends in one more entry: the enclave's call, or an interrupt.
    if address in RUNTIME_ADDRESSES:
        return Counter({HOST_CALLS: 1})
    return Counter({ENTRIES: 2 if address in MODULE_ADDRESSES else 1})


def events_between_marks(log: Iterable[str]) -> Iterator[Counter[str]]:
    events: Counter[str] | None = None
    for match in filter(None, map(TRAP.search, log)):
        interrupt, cause, address = (int(group, 16) for group in match.groups())
        if not interrupt and cause == BREAKPOINT and address in CLIENT_ADDRESSES:
            if events is not None:
                yield events
            events = Counter() if events is None else None
        elif events is not None:
            events += events_of(bool(interrupt), cause, address)


def count_events(setup: str, place: str) -> list[list[Cell]]:
    with machine.start(setup, *machine.COUNTING, "-serial", "stdio", "-d", "int",
                       *machine.linux(f"JOBS=web PLACES={place}")) as guest:
        counted = list(events_between_marks(guest.log))
        samples = dict(machine.parse_samples(guest.console))
    return [[size, f"{setup}, {place}",
             *(events[name] / samples[f"{place}\trequests\t{size}"]
               for name in (HOST_CALLS, ENTRIES, TIMERS))]
            for size, events in zip(SIZES, counted, strict=True)]


def measure() -> list[Target]:
    samples = programs.count_everywhere("web")
    results.show("web", "The server's instructions per request, by file size",
                 ["KiB", *PLACES, "enclave / native"],
                 [[size, *(samples[place]["server", size] for place in PLACES),
                   programs.ratio(samples, ENCLAVE, "server", size)] for size in SIZES])
    latencies = {size: [samples[place]["latency", size] for place in (NATIVE, ENCLAVE)]
                 for size in SIZES}
    results.show("web-latency", "Microseconds per request at one instruction a nanosecond",
                 ["KiB", NATIVE, ENCLAVE],
                 [[size, *(time / 1e3 for time in times)] for size, times in latencies.items()])
    results.save("web-rate", ["KiB", NATIVE, ENCLAVE],
                 [[size, *(1e9 / time for time in times)] for size, times in latencies.items()])
    for name, unit in ("web-latency", "microseconds a request"), ("web-rate", "requests a second"):
        results.plot_lines(name, range(2, 4), "Web server and its client, on one hart",
                           "file size (KiB)", unit)
    results.show("web-events", "Events per request", ["KiB", "set-up", HOST_CALLS, ENTRIES, TIMERS],
                 [*count_events(STOCK, "host"), *count_events(DORAMI, "enclave"),
                  *count_events(FORWARD_ALL, "enclave")])
    return [Target(f"web request of {name} in an enclave / native",
                   programs.ratio(samples, ENCLAVE, "server", size), limit)
            for name, size, limit in (("1 KiB", "1", 1.5), ("10 MiB", "10240", 1.2))]
