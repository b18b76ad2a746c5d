"""Keystone's calls from a Linux module, while the pool is in use and a hart comes and goes."""
import re
import struct

from hand_made import KeystoneEnclave
from harness import AWAIT_STOP, BUILD, boot
from remote import assemble

# Works for 20 ms, which is several of Linux's ticks.
PROGRAM = f"""
    mv s0, a6; rdtime s1; li t0, 200000; add s1, s1, t0
1:  rdtime t0; bltu t0, s1, 1b
    {KeystoneEnclave.call_host}; ld a0, (s0); {KeystoneEnclave.exit}"""

SCRIPT = f"""
    online=/sys/devices/system/cpu/cpu1/online
    insmod keystone-host.ko program=$0 &
    for round in 1 2 3; do echo 0 >$online || exit; {AWAIT_STOP}; echo 1 >$online || exit; done
    wait $! && dmesg"""


def test_six_kernel_threads_take_enclaves_through_their_lives():
    program = ",".join(str(word) for word, in struct.iter_unpack("<I", assemble(PROGRAM)))
    log = boot("sh", "-c", SCRIPT, program, add=[BUILD / "tests/keystone-host.ko"],
               flags=["--harts", 3]).stdout
    completed, interruptions = map(int, re.search(r"(\d+) completed, (\d+) interr", log).groups())
    assert completed == 24 and interruptions > 0
