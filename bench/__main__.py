"""Runs the named parts of the benchmark, or all. `make bench` builds what they need first."""
import sys

from bench import calls, machine, results, scaling

PARTS = {"calls": calls.measure, "scaling": scaling.measure}


def main(names: list[str]) -> int:
    for name in set(names) - set(PARTS):
        print(f"bench: '{name}' is not a part; choose from: {' '.join(PARTS)}", file=sys.stderr)
        return 2
    try:
        targets = [target for name in names or PARTS for target in PARTS[name]()]
    except machine.Failure as failure:
        print(f"bench: {failure}", file=sys.stderr)
        return 1
    if targets:
        results.show_targets(targets)
    print(f"\nTables (CSV) and plots (SVG) are in {results.RESULTS}")
    return 0


sys.exit(main(sys.argv[1:]))
