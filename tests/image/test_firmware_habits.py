"""Habits of real firmware, each in a small firmware of our own."""
import re

import pytest

from device_tree import dump_tree
from harness import dorami, run
from small_firmware import boot_firmware, build_firmware, drop_section_headers

MSIP = 8
GAVE_UP = 24

# Constants on the page after the code and in its segment, and data at a power of two.
SCRIPT = """PHDRS {{ code PT_LOAD; constants PT_LOAD; data PT_LOAD; payload PT_LOAD; }}
SECTIONS {{
    .text 0 : {{ *(.text) }} :code
    .rodata ALIGN(0x1000) : {{ *(.rodata) }} :{constants}
    .rela.dyn : {{ *(.rela*) }}
    .early ALIGN(0x1000) : {{ *(.early) }} :constants
    .data 0x10000 : {{ *(.data) }} :data
    .dynamic : {{ *(.dynamic) }}
    .payload 0x200000 : {{ *(.payload) }} :payload
    /DISCARD/ : {{ *(.interp .note.*) }}
}}"""


def linked_by(folder, constants="code"):
    script = folder / "firmware.ld"
    script.write_text(SCRIPT.format(constants=constants))
    return f"-Wl,-T,{script},--build-id=none"


def refusal(firmware):
    image = firmware.with_suffix(".bin")
    message = dorami("pack", "--firmware", firmware, "-o", image, status=2).stderr
    assert not image.exists()
    return message


def test_mip_shows_the_doorbell_once_after_a_wfi(tmp_path):
    """OpenSBI 1.4 waits so on its secondary harts."""
    firmware = build_firmware(tmp_path, f"""
        csrr t0, mip; bnez t0, 2f
        li t0, 0x2000000; li t1, 1; sw t1, (t0)
        csrsi mie, {MSIP}
        1: wfi; csrr t1, mip; andi t1, t1, {MSIP}; beqz t1, 1b
        sw zero, (t0)
        csrr t1, mip; bnez t1, 2f
        print "woken"
        2: start_next_stage""")
    assert "woken" in boot_firmware(firmware).console


@pytest.mark.parametrize("sections", [True, False])
@pytest.mark.parametrize("early", ["", '.section .early, "aw"; .dword 1'], ids=["ld", "lld"])
def test_the_base_is_aligned_to_the_data_even_if_a_variable_lies_before(tmp_path, early, sections):
    """lld puts .got before the .data of OpenSBI 1.5, which checks its base."""
    firmware = build_firmware(tmp_path, f"""
        lla t0, _start; slli t0, t0, 48; bnez t0, 1f
        print "aligned"
        1: start_next_stage
        {early}
        .data; .dword 1""", linked_by(tmp_path))
    if not sections:
        drop_section_headers(firmware, firmware)
    assert "aligned" in boot_firmware(firmware).console


@pytest.mark.parametrize("loop", ["1: wfi; j 1b", ".option norvc; 1: wfi; wfi; j 1b"])
def test_a_boot_that_is_given_up_in_silence_is_reported(tmp_path, loop):
    firmware = build_firmware(tmp_path, f"{loop}; mret")
    assert re.search(f"cause {GAVE_UP} at 0x|gave up", boot_firmware(firmware, halts=True).console)


def test_harts_may_be_parked_while_another_boots(tmp_path):
    firmware = build_firmware(tmp_path, "beqz a0, 2f; 1: wfi; j 1b; 2: start_next_stage")
    assert "halt" not in boot_firmware(firmware, harts=2).console


@pytest.mark.parametrize("instruction, word", [
    ("csrrs t1, 0x7c9, a5", 0x7C97A373), ("csrwi tselect, 7", 0x7A03D073), ("sret", 0x10200073),
    (".word 0xffffffff", 0xFFFFFFFF), (".half 0; c.nop", 0)])
def test_a_handler_finds_the_instruction_as_it_was_written(tmp_path, instruction, word):
    firmware = build_firmware(tmp_path, f"""
        lla t0, 1f; csrw mtvec, t0; li a0, 77
        {instruction}
        j 2f; .balign 4
        1: csrr t0, mtval; li t1, {word}; bne t0, t1, 2f
        li t0, 77; bne a0, t0, 2f
        print "as written"
        2: start_next_stage""")
    assert "as written" in boot_firmware(firmware).console


def test_a_row_of_words_is_code_if_the_pc_runs_into_it_and_data_if_not(tmp_path):
    """OpenSBI 1.8 has two of SiFive's instructions in a row, which the assembler does not know."""
    words = ".word 0x3a005073, 0x3a005073"
    firmware = build_firmware(tmp_path, f'li a0, 0; {words}; print "past"; start_next_stage')
    assert "past" in boot_firmware(firmware).console
    firmware = build_firmware(tmp_path, f"mret; nop; {words}; nop", name="data")
    assert "has data among its code" in refusal(firmware)


def test_a_payload_inside_is_refused_with_the_remedy(tmp_path):
    firmware = build_firmware(tmp_path, 'mret; .data; .dword 1; .section .payload, "ax"; wfi',
                              linked_by(tmp_path))
    for elf in firmware, drop_section_headers(firmware, tmp_path / "segments.elf"):
        assert re.search("next stage at 0x200000.*fw_payload.*fw_dynamic.elf", refusal(elf))


def test_an_opensbi_that_may_insist_on_pmp_gets_entries_that_are_variables(tmp_path):
    """OpenSBI 1.8 stops if it finds none."""
    firmware = build_firmware(tmp_path, """
        li t0, 0x4942534F
        li t0, -1; csrw pmpaddr15, t0; li t1, 0x1f; csrw pmpcfg0, t1
        csrr t2, pmpaddr15; bne t0, t2, 1f
        csrr t2, pmpcfg0; bne t1, t2, 1f
        print "\\nOpenSBI found its entries"; j 2f
        1: print "hart isolation configure failed"
        2: start_next_stage""", linked_by(tmp_path))
    assert "found its entries" in boot_firmware(firmware).console


def test_an_opensbi_of_an_unknown_kind_is_refused_with_the_remedy(tmp_path):
    firmware = build_firmware(tmp_path, 'print "\\nOpenSBI v1.6"; mret', linked_by(tmp_path))
    assert "give fw_dynamic.elf" in refusal(firmware)


@pytest.mark.parametrize("segment", ["code", "constants"])
def test_without_section_headers_constants_stay_as_they_are(tmp_path, segment):
    firmware = build_firmware(tmp_path, 'print "sssssssss is all"; start_next_stage',
                              linked_by(tmp_path, segment))
    drop_section_headers(firmware, firmware)
    assert "sssssssss is all" in boot_firmware(firmware).console


def test_without_section_headers_padding_inside_the_code_does_not_end_it(tmp_path):
    firmware = build_firmware(tmp_path, """
        call 1f; .org 0x1000, 0
        1: print "beyond"; start_next_stage""", linked_by(tmp_path))
    assert "beyond" in boot_firmware(drop_section_headers(firmware, firmware)).console


@pytest.mark.parametrize("flags", [[], ["-Wl,-z,separate-code"]])
def test_without_section_headers_constants_beside_the_code_are_refused(tmp_path, flags):
    firmware = build_firmware(tmp_path, 'csrw pmpcfg0, a0; print "sss"; mret', *flags)
    drop_section_headers(firmware, firmware)
    assert "csrw pmpcfg0, a0" in dorami("scan", firmware, status=1).stdout
    assert re.search("no section headers.*as the linker wrote it", refusal(firmware))


def test_without_section_headers_relocated_code_is_still_refused(tmp_path):
    firmware = build_firmware(tmp_path, "mret; .balign 8; .dword _start", "-Wl,-z,notext",
                              "-Wl,-z,separate-code")
    assert "it relocates" in refusal(drop_section_headers(firmware, firmware))


def test_a_built_in_tree_loses_the_extensions_that_are_hidden(tmp_path):
    tree = dump_tree(tmp_path / "own.dtb", 1)
    run("dtc", "-q", "-O", "dtb", "-o", tree, tree)
    firmware = build_firmware(tmp_path, f'mret; .section .rodata; .incbin "{tree}"',
                              linked_by(tmp_path))
    result = dorami("pack", "--firmware", firmware, "-o", tmp_path / "image")
    assert "holds a device tree" in result.stderr
    packed = (tmp_path / "image").read_bytes()
    assert b"_smepmp" in tree.read_bytes()
    assert b"_xmepmp" in packed and b"_smepmp" not in packed


@pytest.mark.parametrize("code, remedy", [(0x30000, None), (0x50000, "mkimage -E"),
                                          (0xB0000, "a multiple of 2 MiB")])
def test_an_image_too_large_for_stock_spl_gets_a_warning(tmp_path, code, remedy):
    firmware = build_firmware(tmp_path, f"mret; .rept {code} / 2; c.nop; .endr")
    warnings = dorami("pack", "--firmware", firmware, "-o", tmp_path / "image").stderr
    assert "SPL" in warnings and remedy in warnings if remedy else warnings == ""
