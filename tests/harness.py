"""What the tests share: where things are, and how to run the command and the compiler."""
import contextlib
import os
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
DEPS = BUILD / "deps"

DORAMI = BUILD / "bin/dorami"
IMAGE = BUILD / "dorami.bin"
QEMU = DEPS / "qemu-system-riscv64"
QEMU_11 = DEPS / "qemu-11/qemu-system-riscv64"
FIRMWARE = DEPS / "fw_dynamic.elf"
FIRMWARES = {"1.6": FIRMWARE, "1.5.1": DEPS / "opensbi-1.5.1/fw_dynamic.elf"}
FW_JUMPS = {"1.6": DEPS / "fw_jump/trixie.elf", "1.5.1": DEPS / "fw_jump/bookworm-backports.elf"}
CROSS = "riscv64-linux-gnu-"

# Its offset in an image.
CHECKSUM = 2912

# `make test-boot` and `make test-packaging` set it, for the cases that CI has no time for.
LONG = bool(os.environ.get("LONG_TESTS"))

# Long enough for a loaded machine: a time limit here finds hangs, not slowness.
TIMEOUT = 180
# For the guest's shell, before a hart is started again. On a busy machine it may be slow to stop.
AWAIT_STOP = "! dmesg | grep -q 'may not have stopped' || usleep 500000"


def _describe(command, stdout, stderr):
    return f"{' '.join(command)}\n--- stdout\n{stdout[-4000:]}\n--- stderr\n{stderr[-4000:]}"


def run(*command, status=0, input=None, text=True, timeout=TIMEOUT, **options):
    """Runs a command and fails the test unless it exits with `status` (None: any)."""
    __tracebackhide__ = True
    command = [str(word) for word in command]
    if text:
        options.update(encoding="utf-8", errors="replace")
    stdin = subprocess.DEVNULL if input is None else subprocess.PIPE
    with subprocess.Popen(command, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          start_new_session=True, **options) as process:
        try:
            stdout, stderr = process.communicate(input, timeout)
        except BaseException as error:
            # The whole group, so that no emulator outlives its test.
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            if not isinstance(error, subprocess.TimeoutExpired):
                raise
            pytest.fail(f"no end after {timeout} s: {_describe(command, *process.communicate())}")
    if status is not None and process.returncode != status:
        pytest.fail(f"exit {process.returncode}, not {status}: "
                    f"{_describe(command, stdout, stderr)}")
    return subprocess.CompletedProcess(command, process.returncode, stdout, stderr)


def dorami(*arguments, **options):
    __tracebackhide__ = True
    return run(DORAMI, *arguments, **options)


def boot(*command, add=(), flags=(), **options):
    """Runs a command in the guest, beside the added files. `flags` go to `dorami boot`."""
    __tracebackhide__ = True
    added = [word for path in add for word in ("--add", path)]
    return dorami("boot", *flags, *added, *(["--", *command] if command else []), **options)


class Results(dict):
    """`stderr` is what `dorami boot` itself said."""
    stderr = ""


def boot_each(scripts, **options):
    """Runs a dictionary of shell scripts in one boot, and gives each one's result by its key."""
    __tracebackhide__ = True
    driver = """for script; do
        sh -c "$script" </dev/null >/tmp/each.out 2>/tmp/each.err
        echo $? $(wc -c </tmp/each.out) $(wc -c </tmp/each.err)
        cat /tmp/each.out /tmp/each.err
    done"""
    whole = boot("sh", "-c", driver, "sh", *scripts.values(), text=False, **options)
    rest = whole.stdout
    results = Results()
    results.stderr = whole.stderr.decode(errors="replace")
    for name, script in scripts.items():
        header, rest = rest.split(b"\n", 1)
        status, *sizes = map(int, header.split())
        streams = []
        for size in sizes:
            streams.append(rest[:size].decode(errors="replace"))
            rest = rest[size:]
        results[name] = subprocess.CompletedProcess(script, status, *streams)
    return results


def pack(image, *flags, firmware=FIRMWARE):
    __tracebackhide__ = True
    dorami("pack", "--firmware", firmware, "-o", image, *flags)
    return image


def unchecked(image):
    """An image's bytes without their checksum, for a test that changes them."""
    return bytearray(image[:CHECKSUM] + bytes(8) + image[CHECKSUM + 8:])


def compile_guest(program, *sources_and_flags):
    """Builds a static riscv64 Linux program, as a user outside the checkout would."""
    __tracebackhide__ = True
    is_cxx = any(str(word).endswith((".cc", ".cpp")) for word in sources_and_flags)
    run(CROSS + ("g++" if is_cxx else "gcc"), "-O2", "-static", "-Wall", "-Wextra", "-Werror",
        "-o", program, *sources_and_flags)
    return program


def shared(name):
    """A path in the reference material beside the checkout; skips the test where it is absent."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent")
    return path
