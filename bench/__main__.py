"""Runs the named parts of the benchmark, or all. `make bench` builds what they need first."""
import sys

from bench import (boot, calls, debian, growth, machine, programs, results, runtime, scaling,
                   wall_clock, web)

PARTS = {"calls": calls.measure, "scaling": scaling.measure, "boot": boot.measure,
         "life-cycle": programs.measure_life_cycle, "cpu": programs.measure_cpu,
         "files": programs.measure_files, "sqlite": programs.measure_sqlite, "web": web.measure,
         "kernel": runtime.measure_kernel, "vault": runtime.measure_vault,
         "python": debian.measure_python, "xz": debian.measure_xz, "redis": debian.measure_redis,
         "nginx": debian.measure_nginx, "tls": debian.measure_tls, "growth": growth.measure,
         "vault-growth": growth.measure_vault, "bundles": growth.measure_bundles,
         "two-harts": debian.measure_two_harts, "wall-clock": wall_clock.measure}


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
