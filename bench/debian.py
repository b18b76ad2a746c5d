"""Debian's own programs from a bundle, which the same boot also mounts to run them natively."""
from bench import programs, results
from bench.machine import DORAMI
from bench.programs import ENCLAVE, Samples
from bench.results import Target


def count(job: str) -> Samples:
    return programs.count_in_one_boot(job, "debian")


def measure_python() -> list[Target]:
    ratios = programs.compare("python", "Python's instructions", count("python"))
    return [Target("python3 -c pass / native", ratios["start to exit"], 3.0),
            Target("Python computing / native", ratios["computing"], 1.01)]


def measure_xz() -> list[Target]:
    samples = count("xz")
    for counts in samples.values():
        counts[("the difference",)] = counts[("1 MiB",)] - counts[("no input",)]
    ratios = programs.compare("xz", "Instructions of xz -T1, from start to exit", samples)
    return [Target("xz of 1 MiB on one thread / native", ratios["1 MiB"], 1.01),
            Target("xz on one thread, less its start / native", ratios["the difference"], 1.01)]


def measure_redis() -> list[Target]:
    ratios = programs.compare("redis", "Redis's instructions for a request", count("redis"))
    return [Target("worst Redis SET or GET / native", max(ratios.values()), 1.25)]


def measure_nginx() -> list[Target]:
    samples = count("nginx")
    for counts in samples.values():
        del counts["requests", "page"], counts["latency", "page"]
        counts["bundle", "a connection each"] = counts.pop(("server", "page"))
    ratios = programs.compare("nginx", "nginx's instructions for a request of 1 KiB", samples)
    return [Target(f"worst nginx request of 1 KiB, {source} / native",
                   max(ratio for job, ratio in ratios.items() if job.startswith(source)), 1.25)
            for source in ("bundle", "granted")]


def measure_tls() -> list[Target]:
    ratios = programs.compare("tls", "nginx's instructions for a granted file", count("tls"))
    return [Target("10 MiB through the enclave over TLS / native", ratios["10 MiB over TLS"], 1.2)]


def measure_two_harts() -> list[Target]:
    """It needs two idle cores."""
    samples = programs.run_jobs(DORAMI, "threads", "enclave", "-smp", "2", archive="debian")
    one, two = (samples[ENCLAVE][(threads,)] / 1e9 for threads in "12")
    results.show("two-harts", "Seconds of real time for xz in an enclave, on two harts",
                 ["-T1", "-T2", "speed"], [[one, two, one / two]])
    return [Target("speed of xz -T2 / -T1, in real time (at least)", one / two, 1.6, is_floor=True)]
