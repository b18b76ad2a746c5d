"""What `dorami pack` makes of firmware other than OpenSBI, and what it refuses."""
import json

import pytest

from harness import CROSS, FIRMWARE, FIRMWARES, ROOT, dorami, run
from small_firmware import boot_firmware, build_firmware, link

NOT_SUPPORTED = -2


def rewritten(firmware, folder):
    output = dorami("pack", "--json", "--firmware", firmware, "-o", folder / "image").stdout
    rows = json.loads(output)["compartments"][0]["rewrote"]
    return {row["instructions"]: row["count"] for row in rows}


@pytest.mark.parametrize("version", FIRMWARES)
def test_opensbi_is_clean_once_packed_and_pack_says_what_it_rewrote(version, tmp_path):
    listing = run(CROSS + "objdump", "-d", FIRMWARES[version]).stdout
    counts = rewritten(FIRMWARES[version], tmp_path)
    assert counts["mtvec"] == listing.count("mtvec") > 0
    assert counts["mret"] == listing.count("\tmret") > 0
    dorami("scan", FIRMWARES[version], status=1)
    dorami("scan", tmp_path / "image")


def test_rewritten_instructions_do_what_they_did(tmp_path):
    firmware = link(ROOT / "tests/image/rewritten.S", tmp_path / "rewritten.elf")
    marked = (ROOT / "tests/image/rewritten.S").read_text().count("/* marked */")
    assert rewritten(firmware, tmp_path)["system opcodes at odd offsets"] >= marked
    assert "all checks passed" in boot_firmware(firmware).console


@pytest.mark.parametrize("flags", [[], ["-s"], ["-Wl,-Ttext-segment=0x80000000"],
                                   ["-static", "-no-pie", "-Wl,-Ttext=0,--build-id=none"]])
def test_firmware_with_no_extension_and_strings_beside_its_code_boots(tmp_path, flags):
    body = '.section .rodata\n.balign 8\n.text\nprint "sssssssss is all"\nstart_next_stage'
    results = boot_firmware(build_firmware(tmp_path, body, *flags), [(0x10, 0), (0x09000000, 0)])
    assert "sssssssss is all" in results.console
    assert results.all("call") == [(NOT_SUPPORTED, 0)] * 2


@pytest.mark.parametrize("mode", [0, 1])
def test_a_vendor_extension_is_served(tmp_path, mode):
    firmware = build_firmware(tmp_path, f"""
        lla t0, handler + {mode}; csrw mtvec, t0
        start_next_stage
        .balign 4
        handler: add a1, a0, a6; li a0, 0
        csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; mret""")
    assert boot_firmware(firmware, [(0x09000000, 2, 40)]).all("call") == [(0, 42)]


@pytest.mark.parametrize("handler", ["", "lla t0, 1f; csrw mtvec, t0; j 2f; .balign 4; 1: wfi; 2:",
                                     "lla t0, 1f; csrw mtvec, t0; .balign 4; 1:"])
def test_a_trap_that_the_firmware_does_not_survive_is_reported(tmp_path, handler):
    firmware = build_firmware(tmp_path, f"{handler} ld t0, (zero); mret")
    assert "the firmware crashed on hart 0: cause 5" in boot_firmware(firmware, halts=True).console


def test_firmware_may_fault_on_every_page_of_a_large_range(tmp_path):
    firmware = build_firmware(tmp_path, """
        lla t0, 1f; csrw mtvec, t0; li s0, 0x81000000; li s1, 0x81000000 + 70000 * 4096
        .balign 4
        1: li t0, 4096; add s0, s0, t0; beq s0, s1, 2f; ld t0, (s0)
        2: start_next_stage""")
    assert "end" in boot_firmware(firmware)


@pytest.mark.parametrize("body, flags, cause", [
    ("lla t0, 1f; amoadd.w t1, t1, (t0); mret; .balign 4; 1: .word 0", [], "writes its own code"),
    ("sd t1, 1f, t0; mret; 1: nop", [], "writes its own code"),
    ("mret; .balign 8; .dword _start", ["-Wl,-z,notext"], "writes its own code"),
    ("mret", ["-static", "-no-pie", "-Wl,-N,-Ttext=0"], "writes its own code"),
    ("ld t0, 8(gp); mret", [], "uses gp as a pointer"),
    ('mret; .asciz "sssssssss"', [], "has data among its code"),
    ("mret", ["-static", "-no-pie", "-Wl,-Ttext=0x80000000"], "not a position-independent"),
    ("mret; .bss; .skip 0x200000", [], "is too large"),
    ("mret", ["-march=rv32imac", "-mabi=ilp32"], "32-bit"),
    ("mret; .data; .global x; x: .word 0", ["-Wl,-e,x"], "outside its code"),
])
def test_firmware_that_cannot_be_adapted_is_refused_by_name(tmp_path, body, flags, cause):
    firmware = build_firmware(tmp_path, body, *flags)
    assert cause in dorami("pack", "--firmware", firmware, "-o", tmp_path / "x", status=2).stderr
    assert not (tmp_path / "x").exists()


@pytest.mark.parametrize("flags", [["-static"], []])
def test_a_linux_program_is_no_firmware(tmp_path, flags):
    (tmp_path / "main.c").write_text("int main(void) { return 0; }\n")
    run(CROSS + "gcc", *flags, tmp_path / "main.c", "-o", tmp_path / "main")
    result = dorami("pack", "--firmware", tmp_path / "main", "-o", tmp_path / "x", status=2)
    assert "as a Linux program does" in result.stderr


def test_doubtful_firmware_gets_a_warning(tmp_path):
    firmware = build_firmware(tmp_path, "add t0, t0, gp")
    warnings = dorami("pack", "--firmware", firmware, "-o", tmp_path / "x").stderr
    assert "reads gp" in warnings and "has no mret" in warnings


def test_a_module_is_refused_rather_than_rewritten(tmp_path):
    module = build_firmware(tmp_path, "csrw pmpcfg0, a0; ret")
    result = dorami("pack", "--firmware", FIRMWARE, "-o", tmp_path / "x", "--module", module,
                    "--serves", "0x09000000", status=2)
    assert "cannot be a module: 0x3a051073" in result.stderr and "PMP" in result.stderr
