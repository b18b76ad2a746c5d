"""What `make run` shows."""
import re

from harness import BUILD, ROOT, run


def test_demo_shows_each_step():
    steps = [r"fw_dynamic.elf: [1-9]\d* findings", r"dorami.bin: 0 findings",
             r"compartment 0 \(firmware\)", r"OpenSBI v1\.6", r"Linux 6\.", r"Hello, enclave!",
             r"[1-9]\d* pages faulted, 0 were readable", r"unconfined:", r"under DORAMI:",
             r"by default:", r"with --guard-dma:"]
    assert re.search(".*".join(steps), run("scripts/demo.sh", BUILD, cwd=ROOT).stdout, re.S)
