"""The host's real time, from runs that alternate between the firmware set-ups."""
from collections import defaultdict

from bench import calls, machine, programs, results
from bench.machine import DORAMI, FORWARD_ALL, IMAGES, STOCK
from bench.programs import ENCLAVE, HOST, NATIVE
from bench.results import Cell, Target

CALL_ROUNDS = 15
PROGRAM_ROUNDS = 5


def summary(times: list[int], baseline: list[int]) -> list[Cell]:
    """Other work on the host only ever adds time, so the best runs are compared."""
    ratios = [time / base for time, base in zip(times, baseline, strict=True)]
    return [min(times) / min(baseline), f"{min(ratios):.2f} to {max(ratios):.2f}"]


def show_calls() -> None:
    """When QEMU does not count instructions, instret is the host's clock."""
    rounds = [{setup: machine.least(machine.run(setup, *machine.payload("calls")))
               for setup in IMAGES} for _ in range(CALL_ROUNDS)]
    results.show("wall-clock-calls", "Real time of a call, over stock",
                 ["call", DORAMI, "range", FORWARD_ALL, "range"],
                 [[name, *(cell for setup in (DORAMI, FORWARD_ALL) for cell in summary(
                     [times[setup][name] for times in rounds],
                     [times[STOCK][name] for times in rounds]))]
                  for name in calls.RATIO_LIMITS])


def headline_times(times: dict[tuple[str, ...], int]) -> dict[str, int]:
    return {"CPU workloads": sum(time for key, time in times.items() if key[0] == "cpu"),
            "SQLite": times[("selects",)],
            "web, 1 KiB": times["latency", "1"],
            "web, 10 MiB": times["latency", "10240"],
            "file I/O, 256 KiB": sum(time for key, time in times.items() if key[1:2] == ("256",))}


def show_programs() -> None:
    jobs = "cpu,sqlite,web,files"
    times: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for _ in range(PROGRAM_ROUNDS):
        samples = (programs.run_jobs(STOCK, jobs, "host")
                   | programs.run_jobs(DORAMI, jobs, "host,enclave"))
        for place, found in samples.items():
            for name, time in headline_times(found).items():
                times[name][place].append(time)
    results.show("wall-clock-programs", "Real time of a program, over native on stock",
                 ["workload", HOST, "range", ENCLAVE, "range"],
                 [[name, *summary(found[HOST], found[NATIVE]),
                   *summary(found[ENCLAVE], found[NATIVE])] for name, found in times.items()])


def measure() -> list[Target]:
    show_calls()
    show_programs()
    return []
