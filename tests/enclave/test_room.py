"""How much fits: in an enclave, and in the runtime's heap."""
import bisect
import functools
import subprocess

import pytest

from harness import DORAMI, ROOT, boot_each, run
from programs import PROGRAMS

OLD_RUNTIME = ROOT / "tests/compatibility/samples/runtime.bin"
# The least of each is the least that release 1 takes. For glibc that depends on the host's Debian.
SIZES = [("musl", "456K"), ("musl", "4M"), ("musl", "32M"), ("glibc", "least"), ("glibc", "4M")]


@functools.cache
def memory_for(library, size):
    def fits(kib):
        return subprocess.run([DORAMI, "measure", f"--memory={kib}K", "--runtime", OLD_RUNTIME,
                               f"./room-{library}"], cwd=PROGRAMS, capture_output=True,
                              check=False).returncode == 0

    sizes = range(512, 2048, 4)
    return f"{sizes[bisect.bisect_left(sizes, True, key=fits)]}K" if size == "least" else size


@pytest.fixture(scope="module")
def results():
    scripts = {(library, size, release):
               f"dorami run --memory {memory_for(library, size)} {options} ./room-{library}"
               for library, size in SIZES
               for release, options in (("first", "--runtime runtime.bin"), ("this", ""))}
    return boot_each(scripts,
                     add=[OLD_RUNTIME, PROGRAMS / "room-musl", PROGRAMS / "room-glibc"])


@pytest.mark.parametrize("library, size", SIZES)
def test_a_program_has_no_less_room_than_in_release_1(results, library, size):
    def room(release):
        result = results[library, size, release]
        assert result.returncode == 139, result.stderr
        mapped, dots = result.stdout.split(" ")
        return int(mapped), int(mapped) + len(dots)

    assert all(this >= first for this, first in zip(room("this"), room("first")))


def test_the_heap_uses_its_addresses_again():
    assert run(PROGRAMS / "heap").stdout == "ok addresses_are_used_again\n"
