"""How costs grow with measured size, live enclaves and harts."""
from bench import execution_log, machine, results
from bench.machine import DORAMI, STOCK
from bench.results import Cell, Target

HART_COUNTS = [1, 2, 4, 8]


def curves(samples: list[tuple[str, int]], axis: str) -> dict[int, dict[str, int]]:
    """The least count of each sample "NAME by AXIS", at each place on the axis."""
    points: dict[int, list[tuple[str, int]]] = {}
    place = 0
    for name, count in samples:
        if name == "at":
            place = count
        elif name.endswith(f" by {axis}"):
            points.setdefault(place, []).append((name.removesuffix(f" by {axis}"), count))
    return {place: machine.least(found) for place, found in points.items()}


def show_curves(name: str, axis: str, points: dict[int, dict[str, int]]) -> None:
    columns = list(points[1])
    results.show(name, f"Instructions of the pool's calls, by {axis}", [axis, *columns],
                 [[place, *counts.values()] for place, counts in points.items()])
    results.plot_lines(name, range(2, 2 + len(columns)), "Enclaves in the pool", axis,
                       "instructions")


def show_harts() -> None:
    """Waiting for another hart has no meaningful count, so the caller's is left out there."""
    rows: list[list[Cell]] = []
    for setup in STOCK, DORAMI:
        for harts in HART_COUNTS:
            for name, calls in execution_log.trace(setup, "harts", harts).items():
                call = execution_log.shortest(calls)
                waits = harts > 1 and name.startswith(("remote", "Keystone"))
                rows.append([name, setup, harts, "waits" if waits else call.instructions(own=True),
                             *call.events()[:2]])
    results.show("by-harts", "Calls by the number of started harts; events on all harts together",
                 ["call", "firmware", "harts", "caller's instructions",
                  *execution_log.EVENTS[:2]], sorted(rows, key=lambda row: str(row[0])))


def measure() -> list[Target]:
    samples = machine.run(DORAMI, *machine.COUNTING, *machine.payload("growth"))
    by_size, by_number = curves(samples, "MiB measured"), curves(samples, "enclaves")
    show_curves("by-size", "MiB measured", by_size)
    show_curves("by-enclaves", "enclaves", by_number)
    show_harts()
    return [Target("switch with 256 enclaves / with 1",
                   by_number[256]["switch"] / by_number[1]["switch"], 1.0),
            Target("longest call of the pool",
                   max(counts["longest call"] for counts in by_size.values()), 2_000_000)]
