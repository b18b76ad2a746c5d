"""Runs an image on the Spike that `make test-spike` names."""
import contextlib
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from harness import CROSS, ROOT, TIMEOUT, run

SPIKE = os.environ.get("SPIKE")
STAGE = ROOT / "examples/boot-chain"
INPUT = 0x80F00000  # as in bare.h
RAM_DUMP = "mem.0x80000000.bin"
CHUNK = 1 << 16

PLAIN = "rv64imafdc_zicntr_zihpm_smepmp"
WITH_GUESTS = "rv64imafdch_zicntr_zihpm_smepmp"
RICH = "rv64imafdcvh_zicntr_zihpm_zicbom_zicboz_zba_zbb_zbs_smepmp_smstateen_sscofpmf_svpbmt"

# What stands in for each of the CPUs that the tests ask QEMU for.
ISAS = {
    "rv64,smepmp=on": PLAIN,
    "rv64,smepmp=on,sstc=off": WITH_GUESTS,
    "rv64,smepmp=on,smcsrind=on,sscsrind=on": WITH_GUESTS + "_smcsrind_sscsrind",
    "max": RICH + "_sstc",
    "rv64": PLAIN.removesuffix("_smepmp"),
}
PMP_OPTIONS = {"num-pmp-regions": "--pmpregions", "pmp-granularity": "--pmpgranularity"}


def options_for(cpu):
    """Spike's options for one of QEMU's CPUs. Skips the test if there are none."""
    options = []
    for name, option in PMP_OPTIONS.items():
        if match := re.search(f",{name}=(\\d+)", cpu):
            options.append(f"{option}={match[1]}")
            cpu = cpu.replace(match[0], "")
    if cpu not in ISAS:
        pytest.skip(f"Spike has no stand-in for QEMU's CPU {cpu}")
    return [f"--isa={ISAS[cpu]}", *options]


def link_stage(output, image, input_file=None):
    extra = []
    if input_file:
        source = output.with_name("input.S")
        source.write_text(f'.section .input, "a"\n.incbin "{input_file}"\n')
        extra = [source, f"-Wl,--section-start=.input={INPUT:#x}"]
    run(CROSS + "gcc", "-nostdlib", "-static", "-Wl,--build-id=none", "-T", STAGE / "stage.ld",
        f'-DIMAGE="{image}"', STAGE / "stage.S", *extra, "-o", output)
    return output


def _copy_sparsely(source, target):
    with source.open("rb") as dump:
        while chunk := dump.read(CHUNK):
            if chunk.count(0) != len(chunk):
                os.pwrite(target.fileno(), chunk, dump.tell() - len(chunk))


@contextlib.contextmanager
def started(folder, image, options, *, keyboard=subprocess.DEVNULL, input_file=None, ram=None):
    """Gives Spike's console. Spike cannot be powered off, so it is stopped afterwards.

    `ram`, an open file, then gets the machine's memory.
    """
    stage = link_stage(folder / "stage.elf", Path(image).resolve(), input_file)
    # An interrupt starts Spike's debugger, which reads these.
    (folder / "commands").write_text("dump\nquit\n")
    command = [SPIKE, "--debug-cmd=commands", *options, stage]
    with subprocess.Popen(map(str, command), cwd=folder, stdin=keyboard, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT) as spike:
        try:
            yield spike.stdout
            if ram and spike.poll() is None:
                spike.send_signal(signal.SIGINT)
                spike.communicate(timeout=TIMEOUT)
                _copy_sparsely(folder / RAM_DUMP, ram)
        finally:
            spike.kill()
