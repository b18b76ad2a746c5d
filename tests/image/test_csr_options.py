"""`dorami pack`'s options for CSRs, and its list of those that a firmware uses."""
import json
import re

import pytest

from harness import FIRMWARE, QEMU_11, dorami
from small_firmware import boot_firmware, build_firmware

VENDOR_EXTENSION = 0x09000000
RETURN_TO_CALLER = "csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; mret"


def packing(firmware, folder, *flags, **options):
    return dorami("pack", "--json", "--firmware", firmware, "-o", folder / "image", *flags,
                  **options)


def listed(result):
    rows = json.loads(result.stdout)["compartments"][0]["vendor_csrs"]
    return {row["numbers"]: row["effect"] for row in rows}


def test_pack_lists_the_vendor_csrs_and_what_became_of_them(tmp_path):
    firmware = build_firmware(tmp_path, """
        csrr a0, 0x7bf; csrr a0, 0x7c0; csrw 0x7c1, a0; csrs 0x7c2, a0; csrci 0x7c9, 1
        csrr a0, 0x5c0; csrr a0, 0x6c0; csrr a0, 0x800; csrr a0, 0xfff; csrr a0, 0x3c0; mret""")
    assert listed(packing(firmware, tmp_path, "--shadow-csr", "0x7c2-0x7ca,0x800")) == {
        "0x5c0": "illegal", "0x6c0": "read as zero", "0x7c0-0x7c1": "illegal", "0x7c2": "shadowed",
        "0x7c9": "shadowed", "0x800": "shadowed", "0xfff": "illegal"}


def test_opensbi_uses_the_k230_s_counter_csrs(tmp_path):
    assert listed(packing(FIRMWARE, tmp_path))["0x7c9-0x7cc"] == "illegal"


def test_a_shadow_keeps_its_value_between_calls_and_apart_from_its_neighbour(tmp_path):
    firmware = build_firmware(tmp_path, f"""
        lla t0, 1f; csrw mtvec, t0
        start_next_stage
        .balign 4
        1: csrrw a0, 0x7c9, a0; csrs 0x7ca, a1; csrci 0x7ca, 1; csrr a1, 0x7ca
        {RETURN_TO_CALLER}""")
    calls = [(VENDOR_EXTENSION, 0, *arguments) for arguments in [(11, 3), (12, 0x30), (13, 0)]]
    results = boot_firmware(firmware, calls, ["--shadow-csr", "0x7c9-0x7ca"])
    assert results.all("call") == [(0, 2), (11, 0x32), (12, 0x32)]
    assert "cause 2" in boot_firmware(build_firmware(tmp_path, "csrr a0, 0x7c9; mret"),
                                      halts=True).console


def test_each_hart_has_all_of_the_most_shadows_to_itself(tmp_path):
    firmware = build_firmware(tmp_path, """
        .macro each operation
        .set number, 0x800
        .rept 192
        li t0, number << 4; add t0, t0, a0
        \\operation
        .set number, number + 1
        .endr
        .endm
        .macro meet counter
        lla t0, \\counter; li t1, 1; amoadd.w zero, t1, (t0)
        7: lw t1, (t0); addi t1, t1, -2; bnez t1, 7b
        .endm
        each "csrw number, t0"
        meet written
        each "csrr t1, number; bne t0, t1, 9f"
        meet checked
        start_next_stage
        9: ebreak
        .data; .balign 4; written: .word 0; checked: .word 0""")
    assert "end" in boot_firmware(firmware, flags=["--shadow-csr", "0x800-0x8ff"], harts=2)


def test_one_shadow_too_many_is_refused(tmp_path):
    firmware = build_firmware(tmp_path, "; ".join(f"csrr a0, {0x800 + n}" for n in range(193)))
    result = packing(firmware, tmp_path, "--shadow-csr", "0x800-0x8ff", status=2)
    assert "more than 192" in result.stderr and "0x8c0" in result.stderr


def test_a_shadow_changes_the_firmware_and_not_the_monitor_s_measurement(tmp_path):
    plain, shadowed = (json.loads(packing(FIRMWARE, tmp_path, *flags).stdout)
                       for flags in ([], ["--shadow-csr", "0x7c9"]))
    assert plain["monitor_measurement"] == shadowed["monitor_measurement"]


def test_naming_only_unused_csrs_gets_a_warning(tmp_path):
    result = packing(FIRMWARE, tmp_path, "--shadow-csr", "0x7c9-0x7cb", "--shadow-csr", "0x8f0")
    assert result.stderr.count("warning") == 1 and "0x8f0" in result.stderr


@pytest.mark.parametrize("text, cause", [
    ("0x7cb-0x7c9", "backwards"), ("0x1000", "not a number"), ("7c9", "after 0x"),
    ("0x7c9-", "not a number"), ("", "not a number"), ("0x7c9,,0x7ca", "not a number"),
    ("0x301", "neither a vendor's"), ("0xc01", "neither"), ("0x3a0-0x3f0", "takes in 0x3f0")])
def test_a_bad_range_is_refused(tmp_path, text, cause):
    assert cause in packing(FIRMWARE, tmp_path, "--shadow-csr", text, status=2).stderr
    assert not (tmp_path / "image").exists()


# QEMU's C908 has T-Head's mxstatus, which no one can mistake for a variable.
C908 = {"cpu": "thead-c908", "qemu": QEMU_11}
READ_MXSTATUS = f"""
    lla t0, 1f; csrw mtvec, t0
    start_next_stage
    .balign 4
    1: csrr a0, 0x7c0; li t1, 0; csrrs a1, 0x7c7, t1
    {RETURN_TO_CALLER}"""


def test_an_allowed_csr_is_the_real_one(tmp_path):
    firmware = build_firmware(tmp_path, READ_MXSTATUS)
    calls = [(VENDOR_EXTENSION, 0)]
    real, shadow = (boot_firmware(firmware, calls, [option, "0x7c0,0x7c7"], **C908)
                    for option in ("--allow-csr", "--shadow-csr"))
    assert real["call"][0] != 0 and shadow["call"][0] == 0
    assert "has vendor CSRs" in real.console and "has vendor CSRs" not in shadow.console


def test_allowing_is_listed_warned_of_and_measured_however_it_is_written(tmp_path):
    plain, one, same, other = (
        packing(FIRMWARE, tmp_path, *(f"--allow-csr={text}" for text in texts))
        for texts in ([], ["0x7c9-0x7cb"], ["0x7cb,1993", "0x7CA"], ["0x7c9"]))
    assert listed(one)["0x7c9-0x7cb"] == "allowed"
    assert "isolation" in one.stderr and plain.stderr == ""
    measurements = [json.loads(result.stdout)["monitor_measurement"]
                    for result in (plain, one, same, other)]
    assert measurements[1] == measurements[2] and len(set(measurements)) == 3


@pytest.mark.parametrize("flags, cause", [
    (["--allow-csr", "0x747"], "no vendor's CSR"), (["--allow-csr", "0x7bf-0x7c0"], "0x7bf"),
    (["--allow-csr", "0x7c0-0xbc0"], "takes in 0x900"),
    (["--allow-csr", "0x7c0-0x7c9", "--shadow-csr", "0x7c9"], "both shadowed and allowed"),
    (["--allow-csr", ",".join(str(0x7C0 + 2 * n) for n in range(13))], "12 ranges")])
def test_what_cannot_be_allowed_is_refused(tmp_path, flags, cause):
    assert cause in packing(FIRMWARE, tmp_path, *flags, status=2).stderr


def test_a_module_gets_no_allowed_csr(tmp_path):
    module = build_firmware(tmp_path, "csrr a0, 0x7c9; ret")
    result = packing(FIRMWARE, tmp_path, "--allow-csr", "0x7c9", "--module", module,
                     "--serves", VENDOR_EXTENSION, status=2)
    assert "cannot be a module" in result.stderr


@pytest.mark.parametrize("handler", ["", "lla t0, 1f; csrw mtvec, t0; j 2f; .balign 4; 1: wfi; 2:"])
@pytest.mark.parametrize("fault, advice", [
    ("csrsi 0xbc5, 1", "0xbc5.*--shadow-csr"),
    ("li t0, 0x101008; sw zero, (t0)", "0x101008.*--grant")])
def test_a_crash_names_what_was_missing_and_the_option(tmp_path, handler, fault, advice):
    firmware = build_firmware(tmp_path, f"{handler} {fault}; mret")
    assert re.search(advice, boot_firmware(firmware, halts=True).console)
