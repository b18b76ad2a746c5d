"""gdb itself, with the command line that `dorami boot --gdb` prints."""
import re
import shlex
import subprocess

import pytest

from harness import CROSS, DORAMI, LONG, ROOT, TIMEOUT, run


@pytest.mark.parametrize("linking", ["-static", "-pie"] if LONG else ["-static"])
def test_a_breakpoint_stops_in_the_enclave_s_program_and_not_in_linux_s(tmp_path, linking):
    folder = tmp_path / "it's \"odd\""
    folder.mkdir()
    run(CROSS + "gcc", "-g", linking, "-o", folder / "program", ROOT / "tests/boot/debugged.c")
    command = [DORAMI, "boot", f"--timeout={TIMEOUT}", "--gdb=0", "--harts=1", "--add=program",
               "sh", "-c", "./program 3 && dorami run --debug --memory 8M ./program 4"]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True) as machine:
        try:
            machine.stderr.readline()
            # With the breakpoint still set, a tick could make QEMU skip the step over it.
            steps = ["break square", "continue", "backtrace", "set var number = 5", "delete",
                     "finish", "detach"]
            shown = run(*shlex.split(machine.stderr.readline()), "-nx", "-batch",
                        *(word for step in steps for word in ("-ex", step))).stdout
            output = machine.communicate(timeout=TIMEOUT)[0]
        finally:
            machine.kill()
    assert re.search(r"square \(number=4\) at \S+debugged.c:\d+\n#1 .* main \(argc=2", shown), shown
    assert "Value returned is $1 = 25" in shown
    assert (machine.returncode, output) == (0, "9\n25\n")
