"""The host's real time, from runs that alternate between the firmware set-ups."""
import statistics
from collections import defaultdict

from bench import calls, machine, programs, results
from bench.machine import DORAMI, FORWARD_ALL, SETUPS, STOCK
from bench.programs import ENCLAVE, HOST, NATIVE
from bench.results import Cell, Target

CALL_ROUNDS = 15
PROGRAM_ROUNDS = 5


def summary(ratios: list[float]) -> list[Cell]:
    return [statistics.median(ratios), f"{min(ratios):.2f} to {max(ratios):.2f}"]


def show_calls() -> None:
    """When QEMU does not count instructions, instret is the host's clock."""
    rounds = [{setup: machine.least(machine.run(setup, *machine.payload("calls")))
               for setup in SETUPS} for _ in range(CALL_ROUNDS)]
    results.show("wall-clock-calls", "Real time of a call, over stock",
                 ["call", DORAMI, "range", FORWARD_ALL, "range"],
                 [[name, *(cell for setup in (DORAMI, FORWARD_ALL) for cell in summary(
                     [times[setup][name] / times[STOCK][name] for times in rounds]))]
                  for name in calls.RATIO_LIMITS])


def headline_times(times: dict[tuple[str, ...], int]) -> dict[str, int]:
    return {"CPU workloads": sum(time for key, time in times.items() if key[0] == "cpu"),
            "SQLite": times[("selects",)],
            "web, 1 KiB": times["latency", "1"],
            "web, 10 MiB": times["latency", "10240"],
            "file I/O, 256 KiB": sum(time for key, time in times.items() if key[1:2] == ("256",))}


def show_programs() -> None:
    jobs = "cpu,sqlite,web,files"
    ratios: dict[str, dict[str, list[float]]] = defaultdict(lambda: {HOST: [], ENCLAVE: []})
    for _ in range(PROGRAM_ROUNDS):
        native = headline_times(programs.run_jobs(STOCK, jobs, "host")[NATIVE])
        for place, times in programs.run_jobs(DORAMI, jobs, "host,enclave").items():
            for name, time in headline_times(times).items():
                ratios[name][place].append(time / native[name])
    results.show("wall-clock-programs", "Real time of a program, over native on stock",
                 ["workload", HOST, "range", ENCLAVE, "range"],
                 [[name, *summary(found[HOST]), *summary(found[ENCLAVE])]
                  for name, found in ratios.items()])


def measure() -> list[Target]:
    show_calls()
    show_programs()
    return []
