"""The image's instructions, as binutils reads them, and what the integer ones compute."""
import functools
import re

import z3

from harness import BUILD, CROSS, run


def low_word(value):
    return z3.Extract(31, 0, value)


def on_words(operation):
    return lambda a, b: z3.SignExt(32, operation(low_word(a), low_word(b)))


def as_bit(condition):
    return z3.If(condition, z3.BitVecVal(1, 64), z3.BitVecVal(0, 64))


ARITHMETIC = {
    "add": lambda a, b: a + b, "sub": lambda a, b: a - b, "mul": lambda a, b: a * b,
    "and": lambda a, b: a & b, "or": lambda a, b: a | b, "xor": lambda a, b: a ^ b,
    "sll": lambda a, b: a << (b & a.size() - 1), "sra": lambda a, b: a >> (b & a.size() - 1),
    "srl": lambda a, b: z3.LShR(a, b & a.size() - 1),
    "slt": lambda a, b: as_bit(a < b), "sltu": lambda a, b: as_bit(z3.ULT(a, b)),
    "swap": lambda _, b: b}
ARITHMETIC |= {name + "w": on_words(ARITHMETIC[name])
               for name in ("add", "sub", "mul", "sll", "srl", "sra")}
WITH_IMMEDIATE = {"addi": "add", "andi": "and", "ori": "or", "xori": "xor", "slli": "sll",
                  "srli": "srl", "srai": "sra", "slti": "slt", "sltiu": "sltu", "addiw": "addw",
                  "slliw": "sllw", "srliw": "srlw", "sraiw": "sraw"}
BRANCHES = {"beq": lambda a, b: a == b, "bne": lambda a, b: a != b, "blt": lambda a, b: a < b,
            "bge": lambda a, b: a >= b, "bltu": z3.ULT, "bgeu": z3.UGE}
SIZES = {"b": 1, "h": 2, "w": 4, "d": 8}

# Compressed instructions that are not simply a full one whose first source is its destination.
EXPANSIONS = {
    "c.li": "addi {0},x0,{1}", "c.lui": "lui {0},{1}", "c.mv": "add {0},x0,{1}",
    "c.addi16sp": "addi {0},{0},{1}", "c.addi4spn": "addi {0},{1},{2}", "c.j": "jal x0,{0}",
    "c.jr": "jalr x0,0,{0}", "c.jalr": "jalr x1,0,{0}", "c.beqz": "beq {0},x0,{1}",
    "c.bnez": "bne {0},x0,{1}"}
EXPANSIONS |= {f"c.{name}{base}": name + " {0},{1},{2}"
               for name in ("ld", "sd", "lw", "sw", "fld", "fsd") for base in ("", "sp")}


def expanded(name, operands):
    if name in EXPANSIONS:
        name, text = EXPANSIONS[name].format(*operands).split()
        return name, text.split(",")
    return (name[2:], [*operands[:1], *operands]) if name.startswith("c.") else (name, operands)


@functools.cache
def meanings():
    """For each word, its name and operands. A branch's target becomes a distance."""
    listing = run(CROSS + "objdump", "-d", "-M", "no-aliases,numeric", BUILD / "monitor.elf",
                  BUILD / "shim.elf").stdout
    table = {}
    for address, word, name, text in re.findall(r"^ *(\w+):\t(\w+) +\t(\w\S*)\t?(\S*)", listing,
                                                re.MULTILINE):
        name, operands = expanded(name, re.findall(r"[^,()]+", text))
        if name in BRANCHES or name == "jal":
            operands[-1] = str(int(operands[-1], 16) - int(address, 16))
        table[int(word, 16)] = name, operands
    return table


@functools.cache
def symbols():
    listing = run(CROSS + "nm", BUILD / "monitor.elf").stdout
    return {name: int(address, 16) for address, _, name in map(str.split, listing.splitlines())}


@functools.cache
def constant(expression):
    """Of C, such as an address or a size, by the monitor's debugging information."""
    return int(run("gdb-multiarch", "-nx", "-batch", "-ex", f"output/u (long)({expression})",
                   BUILD / "monitor.elf").stdout)


@functools.cache
def variables():
    """The address and size of each."""
    listing = run(CROSS + "nm", "-S", BUILD / "monitor.elf").stdout
    return {name: (int(address, 16), int(size, 16)) for address, size, name in
            re.findall(r"^(\w+) (\w+) [bB] (\w+)", listing, re.MULTILINE)}
