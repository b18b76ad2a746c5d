"""How a boot ends, and what it leaves behind. Most tests use payload.c, which starts at once."""
import contextlib
import os
import pty
import re
import select
import shlex
import signal
import socket
import struct
import subprocess
import termios
from pathlib import Path

import pytest

from harness import BUILD, DEPS, DORAMI, TIMEOUT, boot

PAYLOAD = ["--kernel", BUILD / "tests/boot/payload.elf"]
POWER_OFF, FAIL_WITH_3, REBOOT, COUNT_INSTRUCTIONS = b"\1", b"\2", b"\3", b"\4"

JUMP_BY_64 = 0x0400006F
# li a7, 8; ecall
SHUT_DOWN = struct.pack("<2I", 0x00800893, 0x00000073)


def read_until(stream, text):
    seen = b""
    while text not in seen:
        assert select.select([stream], [], [], TIMEOUT)[0], seen
        more = os.read(stream, 1)
        assert more, seen
        seen += more
    return seen


@contextlib.contextmanager
def started(*flags, **streams):
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | streams
    with subprocess.Popen([DORAMI, "boot", f"--timeout={TIMEOUT}", *flags], **streams) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def payload(*flags):
    with started(*PAYLOAD, *flags) as process:
        read_until(process.stdout.fileno(), b"#1\n")
        yield process


def converse(text, *flags):
    with payload(*flags) as process:
        return *process.communicate(text), process.returncode


def test_console_is_shown_and_power_off_succeeds():
    assert converse(b"hello" + POWER_OFF) == (b"hello", b"", 0)


def test_failure_code_of_the_machine_is_the_status():
    _, errors, status = converse(FAIL_WITH_3, "--image", DEPS / "fw_dynamic.bin")
    assert status == 3 and b"failure code 3" in errors


def test_reboot_keeps_ram():
    with payload() as process:
        os.write(process.stdin.fileno(), REBOOT)
        assert b"OpenSBI v" in read_until(process.stdout.fileno(), b"#2\n")


@pytest.mark.parametrize("image", [BUILD / "dorami.bin", DEPS / "fw_dynamic.bin"],
                         ids=os.path.basename)
def test_icount_makes_instret_exact(image):
    assert converse(COUNT_INSTRUCTIONS * 3 + POWER_OFF, "--icount", "--image", image)[0] == b"777"


def test_halt_in_the_middle_of_a_long_line_ends_the_boot():
    _, errors, status = converse(b"x" * 5000 + b"dorami: halt: the cause\r\n")
    assert (errors, status) == (b"dorami boot: the machine stopped: dorami: halt: the cause\n", 125)


def test_warning_goes_to_standard_error():
    assert converse(b"dorami: warning: mind\r\n" + POWER_OFF)[1:] == (b"dorami: warning: mind\n", 0)


def test_hart_without_smepmp_is_refused():
    result = boot("true", flags=["--cpu", "rv64"], status=125)
    assert result.stdout == "" and re.search("halt: .*Smepmp", result.stderr)


def test_timeout_ends_a_machine_that_does_not():
    assert "--timeout" in boot(flags=[*PAYLOAD, "--timeout", 1], status=124).stderr


def test_timeout_names_the_files_that_it_drops():
    result = boot(flags=[*PAYLOAD, "--timeout=1", "--fetch=a", "--fetch=/tmp/b"], status=124)
    assert "without fetching a /tmp/b;" in result.stderr


def test_kernel_image_may_have_more_zeroed_data_than_file(tmp_path):
    start = struct.pack("<IIQQ24x8s4sI", JUMP_BY_64, 0, 2 << 20, 16 << 20, b"RISCV", b"RSC\5", 0)
    (tmp_path / "image").write_bytes(start + SHUT_DOWN)
    boot(flags=["--kernel", tmp_path / "image"])
    assert "raise --memory" in boot(flags=["--kernel", tmp_path / "image", "--memory=16M"],
                                    status=2).stderr


def test_kernel_elf_may_have_a_segment_of_zeros_beyond_its_file(tmp_path):
    header = struct.pack("<16sHHIQQQIHHH6x", b"\x7fELF\2\1\1", 2, 243, 1, 0x80200000, 64, 0, 0,
                         64, 56, 2)
    segments = (struct.pack("<II6Q", 1, 7, offset, address, address, stored, size, 4)
                for offset, address, stored, size in [
                    (176, 0x80200000, len(SHUT_DOWN), len(SHUT_DOWN)),
                    (0x1000, 0x80201000, 0, 1 << 20)])
    (tmp_path / "elf").write_bytes(header + b"".join(segments) + SHUT_DOWN)
    boot(flags=["--kernel", tmp_path / "elf"])


def emulator_of(process):
    """A descriptor that becomes readable when QEMU has ended."""
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):
            if f"\nPPid:\t{process.pid}\n" in status.read_text():
                return os.pidfd_open(int(status.parent.name))
    pytest.fail("QEMU is not running")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_qemu_does_not_outlive_the_command(number):
    with payload() as process:
        emulator = emulator_of(process)
        process.send_signal(number)
        assert process.wait() == -number
        assert select.select([emulator], [], [], TIMEOUT)[0]


def test_death_of_qemu_is_reported():
    with payload() as process:
        signal.pidfd_send_signal(emulator_of(process), signal.SIGTERM)
        assert b"signal" in process.communicate()[1]
        assert process.returncode == 125


def test_closed_output_ends_the_boot():
    with payload() as process:
        process.stdout.close()
        os.write(process.stdin.fileno(), b"more")
        assert process.wait() == -signal.SIGPIPE


def test_interactive_shell_has_job_control_and_the_terminal_is_restored():
    keyboard, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (31, 97))
    before = termios.tcgetattr(terminal)
    with started("--fetch=result", stdin=terminal, stdout=terminal, stderr=terminal) as process:
        read_until(keyboard, b"~ # ")
        assert termios.tcgetattr(terminal) != before
        os.write(keyboard, b"sh -c 'stty size; exec sleep 1000'\r")
        read_until(keyboard, b"31 97")
        os.write(keyboard, b"\3")
        read_until(keyboard, b"~ # ")
        os.write(keyboard, b"\x1d")
        read_until(keyboard, b"stopped without fetching result;")
        assert process.wait() == -signal.SIGINT
    assert termios.tcgetattr(terminal) == before


def test_gdb_line_names_the_symbols_and_a_machine_that_waits():
    with started(*PAYLOAD, "--gdb=0") as process:
        process.stderr.readline()
        commands = shlex.split(process.stderr.readline().decode())[2::2]
        assert f'add-symbol-file "{BUILD}/monitor.elf" -o 0x0' in commands
        assert f'add-symbol-file "{PAYLOAD[1]}" -o 0x0' in commands
        port = int(commands[-1].removeprefix("target remote 127.0.0.1:"))
        with socket.create_connection(("127.0.0.1", port)) as debugger:
            debugger.sendall(b"$g#67")
            read_until(debugger.fileno(), b"$0000")
            registers = read_until(debugger.fileno(), b"#")
            reset_vector = (0x1000).to_bytes(8, "little").hex().encode()
            assert registers.endswith(reset_vector + b"#")
            debugger.sendall(b"+$c#63")
            read_until(process.stdout.fileno(), b"#1\n")
