"""Starts QEMU on one of the firmware set-ups, and reads the samples that the guest prints."""
import contextlib
import os
import subprocess
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, NamedTuple

BUILD = Path("build")
BENCH = BUILD / "bench"

STOCK, DORAMI, FORWARD_ALL = "stock", "dorami", "forward-all"
IMAGES = {STOCK: BUILD / "deps/fw_dynamic.bin", DORAMI: BUILD / "dorami.bin",
          FORWARD_ALL: BENCH / "forward-all.bin"}

# One instruction takes one nanosecond of the guest's time, whatever the host is doing.
COUNTING = ["-icount", "shift=0,sleep=off", "-rtc", "base=2025-01-01,clock=vm"]
TIMEOUT_SECONDS = 900


class Failure(Exception):
    """A benchmark did not finish, or got a wrong result."""


class Machine(NamedTuple):
    keyboard: IO[str]
    console: IO[str]
    log: IO[str]

    def type(self, text: str) -> None:
        self.keyboard.write(text)
        self.keyboard.flush()


@contextlib.contextmanager
def start(setup: str, *options: str | Path, seed: int = 1) -> Iterator[Machine]:
    command = [BUILD / "deps/qemu-system-riscv64", "-nodefaults", "-display", "none",
               "-seed", str(seed),
               "-machine", "virt", "-cpu", "rv64,smepmp=on", "-m", "2G", "-no-reboot",
               "-bios", IMAGES[setup], *options]
    with subprocess.Popen([str(word) for word in command], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                          errors="replace") as process:
        assert process.stdin and process.stdout and process.stderr
        watchdog = threading.Timer(TIMEOUT_SECONDS, process.kill)
        watchdog.start()
        try:
            yield Machine(process.stdin, process.stdout, process.stderr)
        finally:
            watchdog.cancel()
            process.kill()


def side_by_side() -> ThreadPoolExecutor:
    """For machines that count instructions, which other work does not disturb."""
    return ThreadPoolExecutor(os.cpu_count())


def parse_samples(console: Iterable[str]) -> list[tuple[str, int]]:
    """Each line "NAME<tab>COUNT" of a guest that got as far as saying "done"."""
    lines = []
    for line in console:
        lines.append(line.rstrip())
        if "dorami: halt" in line:
            break
    if "done" not in lines:
        raise Failure("the guest did not finish:\n" + "\n".join(lines[-20:]))
    fields = (line.rpartition("\t") for line in lines)
    return [(name, int(count)) for name, _, count in fields if name and count.isdigit()]


def least(samples: list[tuple[str, int]]) -> dict[str, int]:
    result: dict[str, int] = {}
    for name, count in samples:
        result[name] = min(count, result.get(name, count))
    return result


def run(setup: str, *options: str | Path) -> list[tuple[str, int]]:
    with start(setup, "-serial", "stdio", *options) as machine:
        return parse_samples(machine.console)


def payload(name: str) -> list[str | Path]:
    return ["-kernel", BENCH / f"{name}.elf"]


def linux(words: str, initramfs: Path = BENCH / "initramfs.cpio") -> list[str | Path]:
    """Linux passes the words that it does not know to guest/run.sh, as variables."""
    return ["-kernel", BUILD / "deps/Image", "-initrd", initramfs,
            "-append", f"console=ttyS0 quiet panic=-1 {words}"]
