"""
The scanner on all 2^25 words with the SYSTEM opcode, against binutils' disassembler.

A word that the scanner refuses can do no harm. So the disassembler reads each word that it allows,
which must be an instruction on the list below, and the counts show that nothing on it is missing.
"""
import collections
import re
import struct

import pytest

import rules
from harness import CROSS, run

PRIVILEGED = "rv64gcvh_svinval_zicbom_sscofpmf_smstateen_sstc_zkr"


def numbered(name, numbers):
    return {f"{name}{number}" for number in numbers}


# What binutils 2.40 has no name for. Later releases name them.
UNNAMED = {"mtopei": "0x35c", "mcyclecfg": "0x321", "minstretcfg": "0x322"}

MODULE_WRITES = {"fflags", "frm", "fcsr", "vstart", "vxsat", "vxrm", "vcsr",
                 "mscratch", "mepc", "mcause", "mtval"}
MODULE_READS = MODULE_WRITES | {
    "vl", "vtype", "vlenb", "mstatus", "misa", "medeleg", "mideleg", "mtvec", "mcounteren",
    "menvcfg", "mseccfg", *numbered("pmpcfg", range(16)), *numbered("pmpaddr", range(64)),
    "cycle", "time", "instret", *numbered("hpmcounter", range(3, 32)),
    "mvendorid", "marchid", "mimpid", "mhartid", "mconfigptr"}
FIRMWARE_WRITES = MODULE_WRITES | {
    "mcountinhibit", *numbered("mhpmevent", range(3, 32)), "mcycle", "0xb01", "minstret",
    *numbered("mhpmcounter", range(3, 32)), *UNNAMED.values()}
FIRMWARE_READS = (MODULE_READS - numbered("pmpaddr", range(64))) | FIRMWARE_WRITES | {"scountovf"}

SUBJECTS = {"firmware": (0, FIRMWARE_READS, FIRMWARE_WRITES),
            "module": (1, MODULE_READS, MODULE_WRITES)}

# How many encodings each has.
OTHERS = {"ecall": 1, "ebreak": 1, "wfi": 1,
          "sfence.vma": 32 * 32, "hfence.vvma": 32 * 32, "hfence.gvma": 32 * 32}
READ_ENCODINGS = 4 * 32
WRITE_ENCODINGS = 6 * 32 * 32 - READ_ENCODINGS


def disassemble(words, folder):
    (folder / "words").write_bytes(struct.pack(f"<{len(words)}I", *words))
    run(CROSS + "as", f"-march={PRIVILEGED}", "-mpriv-spec=1.12", "-o", folder / "words.o",
        input='.incbin "words"\n', cwd=folder)
    # Without its mapping symbols, what was included counts as code.
    run(CROSS + "strip", folder / "words.o")
    return run(CROSS + "objdump", "-d", "-M", "no-aliases,numeric", "--no-addresses",
               "--no-show-raw-insn", folder / "words.o").stdout


def meanings(listing):
    """Counts the encodings of each instruction, and of the reads and writes of each CSR."""
    lines = re.findall(r"^\t(\S+)(?:\tx\d+,(\w+),(x?0$)?)?", listing, re.MULTILINE)
    counts = collections.Counter()
    for (mnemonic, csr, no_source), count in collections.Counter(lines).items():
        access = "read" if no_source and not mnemonic.startswith("csrrw") else "write"
        counts[(access, UNNAMED.get(csr, csr)) if csr else mnemonic] += count
    return counts


@pytest.mark.parametrize("subject", SUBJECTS)
def test_the_scanner_allows_exactly_the_listed_instructions(subject, tmp_path):
    number, reads, writes = SUBJECTS[subject]
    assert meanings(disassemble(rules.allowed_words(number), tmp_path)) == (
        OTHERS | {("read", csr): READ_ENCODINGS for csr in reads}
        | {("write", csr): WRITE_ENCODINGS for csr in writes})
