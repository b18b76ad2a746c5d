"""The runtime on a core that traps misaligned accesses.

`make test-spike SPIKE=PATH TESTS=tests/enclave/on_spike.py` runs this.
"""
import re
import shutil

from bare.runner import HALT, read_until
from harness import BUILD, DEPS, IMAGE, run
from programs import PROGRAMS, cases_in
from spike.simulator import RICH, started

AGENT = """#!/bin/sh
dorami run --memory 8M /trapped
dorami run --memory 8M --env ROUNDS=1 /crowds churn
echo "@ end after $(cut -d " " -f 1 /proc/uptime) s"
exec sleep inf
"""


def test_the_runtime_carries_out_what_the_core_traps_and_survives_churn(tmp_path):
    (tmp_path / "sbin").mkdir()
    (tmp_path / "sbin/agent").write_text(AGENT)
    (tmp_path / "sbin/agent").chmod(0o755)
    (tmp_path / "unpacked").touch()
    for name in "trapped", "crowds":
        shutil.copy(PROGRAMS / name, tmp_path)
    added = run("cpio", "--quiet", "--create", "--format=newc", "--owner=0:0", cwd=tmp_path,
                input=b"sbin/agent\nunpacked\ntrapped\ncrowds\n", text=False).stdout
    (tmp_path / "initramfs").write_bytes((BUILD / "guest/initramfs.cpio").read_bytes() + added)
    # No Sstc: Spike clears the host's pending timer at each write of vstimecmp; see docs/boards.md.
    options = ["-p2", "-m1024", f"--isa={RICH}", f"--kernel={DEPS / 'Image'}",
               f"--initrd={tmp_path / 'initramfs'}", "--bootargs=console=ttyS0 earlycon quiet"]
    with started(tmp_path, IMAGE, options) as output:
        console, _ = read_until(output, HALT + rb"|Kernel panic|@ end.*s", seconds=1800)
    text = console.decode(errors="replace")
    assert set(re.findall(r"^ok (\w+)", text, re.M)) == {*cases_in("trapped.c"), "churn"}, text
