"""What one thing costs among the usual number of them, and among ten times as many."""
from bench import machine, programs, results
from bench.programs import ENCLAVE, HOST
from bench.results import Cell, Target

USUAL = {"threads": 100, "processes": 30, "mappings": 1000, "descriptors": 1000, "sockets": 100}
USUAL_FILES = 1000
PHASES = ["make", "use", "end"]
# A balanced tree grows by half from 100 things to 1,000. A search of them all would give 10.
LIMIT = 1.5
# Ten blocks of the bundle: a deeper tree of hashes, and longer searches in larger folders.
BUNDLE_LIMIT = 500_000


def compare_sizes(name: str, usual: dict[str, int], memory: str) -> list[Target]:
    kinds = ",".join(f"{kind}:{count},{kind}:{10 * count}" for kind, count in usual.items())
    samples = programs.count_in_one_boot("growth", variables=f"KINDS={kinds} ROOM={memory}")
    rows: list[list[Cell]] = []
    worst = dict.fromkeys(usual, 0.0)
    for kind, count in usual.items():
        for phase in PHASES:
            few, many, native_few, native_many = (
                samples[place][kind, phase, str(size)]
                for place in (ENCLAVE, HOST) for size in (count, 10 * count))
            rows.append([kind, phase, count, few, many, many / few, native_few,
                         native_many / native_few])
            worst[kind] = max(worst[kind], many / few)
    results.show(name, "Instructions for each thing, in an enclave and natively",
                 ["kind", "step", "usual number", "among those", "among ten times", "growth",
                  "native", "its growth"], rows)
    return [Target(f"cost of each among ten times the {kind}", growth, LIMIT)
            for kind, growth in worst.items()]


def measure() -> list[Target]:
    return compare_sizes("growth", USUAL, "256M")


def measure_vault() -> list[Target]:
    return compare_sizes("vault-growth", {"files": USUAL_FILES}, "64M")


def measure_bundles() -> list[Target]:
    samples = programs.run_jobs(machine.DORAMI, "bundles", "enclave", *machine.COUNTING,
                                archive="bundles")[ENCLAVE]
    counts = sorted((int(files), count) for (files,), count in samples.items())
    results.show("bundles", "A static hello from a bundle, from start to exit",
                 ["files of 16 KiB beside it", "instructions"], counts)
    return [Target("more instructions to start from ten times the bundle",
                   counts[1][1] - counts[0][1], BUNDLE_LIMIT)]
