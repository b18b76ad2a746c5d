"""What the runtime does in Linux's place, against Linux in the same boot."""
from bench import programs, results
from bench.programs import ENCLAVE, HOST
from bench.results import Target

KERNEL_LIMITS = {"clock_gettime": 3.0, "fork, exec and wait": 0.8, "64 KiB through a pipe": 0.8,
                 "futex hand-over": 2.0}
VAULT_BYTES = 4 << 20
PAGE = 4096


def measure_kernel() -> list[Target]:
    ratios = programs.compare("kernel", "Instructions for one operation",
                              programs.count_in_one_boot("kernel"))
    return [Target(f"{name} / native", ratios[name], limit)
            for name, limit in KERNEL_LIMITS.items()]


def measure_vault() -> list[Target]:
    samples = programs.count_in_one_boot("vault")
    cipher = samples[HOST].pop(("cipher",))
    commits = {place: found.pop(("commit",)) for place, found in samples.items()}
    ratios = {key: samples[ENCLAVE][key] / (cipher + plain) for key, plain in samples[HOST].items()}
    results.show("vault", "A file of 4 MiB, in instructions a byte",
                 ["access", "KiB at a time", "cipher", "native file", "vault", "of their sum"],
                 [[*key, cipher / VAULT_BYTES, samples[HOST][key] / VAULT_BYTES,
                   samples[ENCLAVE][key] / VAULT_BYTES, ratio] for key, ratio in ratios.items()])
    results.show("vault-commit", "Instructions to write one page at random, and sync",
                 ["cipher", "native file", "vault"],
                 [[cipher * PAGE // VAULT_BYTES, commits[HOST], commits[ENCLAVE]]])
    return [Target("worst sequential vault I/O / cipher and native file",
                   max(ratios.values()), 1.3)]
