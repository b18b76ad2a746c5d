"""How much fits: in an enclave, and in the runtime's heap."""
import pytest

from harness import ROOT, boot_each, run
from programs import PROGRAMS

OLD_RUNTIME = ROOT / "tests/compatibility/samples/runtime.bin"
# The least of each is the least that release 1 takes.
SIZES = [("musl", "456K"), ("musl", "4M"), ("musl", "32M"), ("glibc", "864K"), ("glibc", "4M")]


@pytest.fixture(scope="module")
def results():
    scripts = {(library, size, release): f"dorami run --memory {size} {options} ./room-{library}"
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
