"""Linux programs: natively on stock firmware, and on DORAMI outside and inside an enclave."""
from bench import machine, results
from bench.machine import DORAMI, FORWARD_ALL, STOCK
from bench.results import Cell, Target

NATIVE, HOST, ENCLAVE = "native on stock", "on the host", "in an enclave"
PLACES = [NATIVE, HOST, ENCLAVE]

FILE_MODES = ["sequential write", "sequential read", "random write", "random read"]
BATCHES_KIB = [8, 256, 512]
FILE_SIZES_KIB = [8 << shift for shift in range(12)]

# By place, then by the tab-separated words before a sample's count.
Samples = dict[str, dict[tuple[str, ...], int]]


def run_jobs(setup: str, jobs: str, places: str, *options: str, archive: str = "initramfs",
             variables: str = "") -> Samples:
    """`jobs` and `places` are lists for guest/run.sh."""
    found: Samples = {}
    printed = machine.run(setup, *options, *machine.linux(
        f"JOBS={jobs} PLACES={places} {variables}", machine.BENCH / f"{archive}.cpio"))
    for name, count in machine.least(printed).items():
        place, *key = name.split("\t")
        place = ENCLAVE if place == "enclave" else NATIVE if setup == STOCK else HOST
        found.setdefault(place, {})[tuple(key)] = count
    return found


def count_everywhere(job: str) -> Samples:
    with machine.side_by_side() as pool:
        native = pool.submit(run_jobs, STOCK, job, "host", *machine.COUNTING)
        ours = pool.submit(count_in_one_boot, job)
    return native.result() | ours.result()


def count_in_one_boot(job: str, archive: str = "initramfs", variables: str = "") -> Samples:
    return run_jobs(DORAMI, job, "host,enclave", *machine.COUNTING, archive=archive,
                    variables=variables)


def ratio(samples: Samples, place: str, *key: str) -> float:
    return samples[place][key] / samples[NATIVE][key]


def compare(name: str, title: str, samples: Samples) -> dict[str, float]:
    """Shows the samples of one boot, and gives the ratios. Checksums must be equal."""
    if samples[HOST].pop(("checksum",), 0) != samples[ENCLAVE].pop(("checksum",), 0):
        raise machine.Failure(f"the results of {name} differ between places")
    rows = [(", ".join(key), count, samples[ENCLAVE][key]) for key, count in samples[HOST].items()]
    results.show(name, title, ["job", "native", ENCLAVE, "of native"],
                 [[*row, row[2] / row[1]] for row in rows])
    return {job: inside / native for job, native, inside in rows}


def measure_cpu() -> list[Target]:
    samples = count_everywhere("cpu")
    forwarding = run_jobs(FORWARD_ALL, "cpu", "host,enclave", *machine.COUNTING)
    samples |= {f"{place} ({FORWARD_ALL})": counts for place, counts in forwarding.items()}
    places = list(samples)[1:]
    results.show("cpu", "CPU workloads: instructions, and percent more than that",
                 ["workload", NATIVE, *places],
                 [[key[1], count, *(100 * (ratio(samples, place, *key) - 1) for place in places)]
                  for key, count in samples[NATIVE].items()])
    results.plot_bars("cpu", range(3, 7), "CPU workloads", "percent more instructions than native")
    return [Target(f"worst CPU workload {place} / native",
                   max(ratio(samples, place, *key) for key in samples[NATIVE]), limit)
            for place, limit in ((HOST, 1.001), (ENCLAVE, 1.005))]


def measure_life_cycle() -> list[Target]:
    samples = count_everywhere("hello")
    results.show("life-cycle", "A static hello from start to exit, in instructions",
                 ["place", "instructions"],
                 [[place, samples[place][("hello",)]] for place in PLACES])
    return [Target("dorami run of a static hello", samples[ENCLAVE][("hello",)], 25_000_000)]


def measure_sqlite() -> list[Target]:
    samples = count_everywhere("sqlite")
    if len({samples[place][("checksum",)] for place in PLACES}) != 1:
        raise machine.Failure("SQLite's results differ between places")
    results.show("sqlite", "SQLite's 1,000 SELECTs", ["place", "instructions", "of native"],
                 [[place, samples[place][("selects",)], ratio(samples, place, "selects")]
                  for place in PLACES])
    return [Target("SQLite in an enclave / native", ratio(samples, ENCLAVE, "selects"), 1.05)]


def save_throughput(samples: Samples, mode: str) -> None:
    name = "files-" + mode.replace(" ", "-")
    curves = [(place, batch) for place in (NATIVE, ENCLAVE) for batch in BATCHES_KIB]
    rows: list[list[Cell]] = [
        [size, *(1024 * size / samples[place][mode, str(batch), str(size)]
                 for place, batch in curves)] for size in FILE_SIZES_KIB]
    results.save(name, ["KiB", *(f"{place}: {batch} KiB" for place, batch in curves)], rows)
    results.plot_lines(name, range(2, 2 + len(curves)), f"File I/O, {mode}, by batch size",
                       "file size (KiB)", "bytes per instruction")


def measure_files() -> list[Target]:
    samples = count_everywhere("files")
    largest = str(FILE_SIZES_KIB[-1])
    for mode in FILE_MODES:
        save_throughput(samples, mode)
    results.show("files", "A 16 MiB file in an enclave, in instructions over native, by batch",
                 ["access", *(f"{batch} KiB" for batch in BATCHES_KIB)],
                 [[mode, *(ratio(samples, ENCLAVE, mode, str(batch), largest)
                           for batch in BATCHES_KIB)] for mode in FILE_MODES])
    return [Target("worst 256 KiB file I/O in an enclave / native",
                   max(ratio(samples, ENCLAVE, mode, "256", largest) for mode in FILE_MODES), 2.0)]
