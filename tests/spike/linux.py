"""Linux and enclaves on Spike. Collected only by `make test-spike`."""
import re
from pathlib import Path

import pytest

from bare.runner import HALT, read_until
from guest_script import initramfs_running
from harness import DEPS, IMAGE, compile_guest
from spike.simulator import options_for, started

# Spike has one UART, so this stands in for the agent.
SCRIPT = """
for cpu in 0 1; do taskset -c $cpu dorami run /bin/busybox echo "@ enclave on $cpu"; done
echo 0 >/sys/devices/system/cpu/cpu1/online && echo 1 >/sys/devices/system/cpu/cpu1/online &&
    taskset -c 1 dorami run /bin/busybox echo "@ after hotplug"
dorami run /misaligned $(grep -o -m1 "^isa.*rv64[a-z]*v" /proc/cpuinfo | cut -c1)
"""


@pytest.mark.parametrize("cpu, kinds", [("rv64,smepmp=on", 5), ("max", 6)], ids=["plain", "rich"])
def test_linux_runs_enclaves_on_two_harts(tmp_path, cpu, kinds):
    program = compile_guest(tmp_path / "misaligned", Path(__file__).with_name("misaligned.c"))
    initramfs = initramfs_running(tmp_path, SCRIPT, program)
    options = ["-p2", "-m1024", *options_for(cpu), f"--kernel={DEPS / 'Image'}",
               f"--initrd={initramfs}", "--bootargs=console=ttyS0 earlycon quiet"]
    with started(tmp_path, IMAGE, options) as output:
        console, _ = read_until(output, HALT + rb"|Kernel panic|@ end", seconds=900)
    text = console.decode(errors="replace").replace("\r", "")
    assert re.findall("^@ (.*)", text, re.MULTILINE) == [
        "enclave on 0", "enclave on 1", "after hotplug", f"{kinds} of {kinds} misaligned",
        "end"], text[-3000:]
