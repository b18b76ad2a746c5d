"""The emulation of misaligned accesses. QEMU never traps them, so it serves as the oracle."""
from harness import boot
from programs import PROGRAMS, cases_in


def test_the_emulator_does_what_a_core_would():
    output = boot("./misaligned", add=[PROGRAMS / "misaligned"], flags=["--cpu", "max"]).stdout
    assert sorted(output.splitlines()) == sorted(f"ok {name}" for name in cases_in("misaligned.c"))
