"""Theorem 5."""
import os
import re

import pytest

from harness import ROOT, run

HERE = ROOT / "tests/proofs"
MONITOR = [ROOT / f"monitor/{name}.c" for name in """
    compartment hart host_view interrupt mailbox_receive mailbox_send platform enclave/build
    enclave/calls enclave/run enclave/supervisor enclave/table enclave/threads host/hsm
    host/keystone host/pool""".split()]
# They change nothing that another hart depends on. A call of any other that is missing crashes.
IDLE = ["cache_zero", "sha3_update", "sha3_final", "units_switch"]
FLAGS = ["-std=gnu11", "-O1", "-w", f"-I{ROOT}", f"-I{ROOT}/include", "-fno-pie",
         "-fno-stack-protector", "-fcf-protection=none"]
BESIDE_HOSTS, OLD_VIEW = "an enclave runs beside two hosts", "a stopped hart has an old view"
WITNESSES = {"Keystone": {BESIDE_HOSTS, OLD_VIEW}, "pool": {BESIDE_HOSTS, OLD_VIEW},
             "threads": {BESIDE_HOSTS, "two threads run at once"}}
SECONDS = 3000


@pytest.fixture(scope="module")
def checker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spin")
    (folder / "idle.c").write_text("".join(f"long {name}() {{ return 0; }}\n" for name in IDLE))
    run("gcc", *FLAGS, "-r", "-nostdlib", "-include", HERE / "interleaved.h", *MONITOR,
        ROOT / "lib/views/view.c", "-o", "monitor.o", cwd=folder)
    run("gcc", *FLAGS, "-r", "-nostdlib", HERE / "harts.c", "monitor.o", "-o", "all.o", cwd=folder)
    run("ld", "-r", "-T", HERE / "tracked.ld", "all.o", "-o", "tracked.o", cwd=folder)
    run("spin", "-a", HERE / "harts.pml", cwd=folder)
    run("gcc", *FLAGS, "-O2", "-no-pie", "-DSAFETY", "-DNOREDUCE", "-DNOFAIR", "-DNOBOUNDCHECK",
        "pan.c", HERE / "steps.c", "idle.c", "tracked.o", "-o", "pan",
        "-Wl,-z,now,--unresolved-symbols=ignore-all", cwd=folder)
    return folder / "pan"


@pytest.mark.parametrize("scene", WITNESSES)
def test_any_interleaving(checker, scene):
    """5. No enclave runs while a started host can reach it, and no thread runs twice."""
    report = run(checker, "-n", "-m5000000", "-w25", cwd=checker.parent, timeout=SECONDS,
                 env=os.environ | {"SCENE": scene}).stdout
    print(report)
    assert "errors: 0" in report and not re.search("too small|not completed|out of memory", report)
    assert set(re.findall("can happen: (.*)", report)) == WITNESSES[scene]
