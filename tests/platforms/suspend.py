"""Linux's suspend to RAM, on OpenSBI's test device. Collected only by `make test-platforms`."""
import re
import subprocess

from bare.runner import HALT, read_until
from device_tree import edited_tree, with_nodes
from guest_script import initramfs_running
from harness import DEPS, IMAGE, QEMU, TIMEOUT

SLEEPER = with_nodes('chosen { a { compatible = "opensbi,config"; system-suspend-test; }; };')
SCRIPT = """mkfifo lines
dorami run /bin/busybox sh -c 'kept=secret; echo ready; read word; echo $kept $word' <lines >said &
exec 3>lines
until [ -s said ]; do sleep 0.1; done
echo enabled >/sys/class/tty/ttyS0/power/wakeup
echo deep >/sys/power/mem_sleep && echo mem >/sys/power/state
echo awake >&3; wait
echo "@" $(cat said /sys/power/suspend_stats/success; nproc)"""


def test_an_enclave_lives_through_it(tmp_path):
    """A key on the console wakes the machine, so `dorami boot` will not do."""
    command = [QEMU, "-nodefaults", "-display", "none", "-serial", "stdio", "-machine", "virt",
               "-cpu", "rv64,smepmp=on", "-smp", "2", "-m", "1G", "-bios", IMAGE,
               *edited_tree(tmp_path, SLEEPER, harts=2, memory="1G"), "-kernel", DEPS / "Image",
               "-initrd", initramfs_running(tmp_path, SCRIPT),
               "-append", "console=ttyS0 no_console_suspend"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          bufsize=0) as qemu:
        try:
            console, _ = read_until(qemu.stdout, HALT + rb"|CPU1: off|@ end", TIMEOUT)
            # A key that comes too soon ends the suspend before it has begun.
            console += read_until(qemu.stdout, HALT + rb"|@ end", 8)[0]
            qemu.stdin.write(b"\n")
            console += read_until(qemu.stdout, HALT + rb"|@ end", TIMEOUT)[0]
        finally:
            qemu.kill()
    text = console.decode(errors="replace")
    assert re.search(r"@ ready secret awake 1 2\s", text), text[-3000:]
