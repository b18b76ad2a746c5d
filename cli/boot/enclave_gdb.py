# SPDX-License-Identifier: BSD-2-Clause
"""gdb's command `enclave-program`, for the machine of `dorami boot --gdb`."""
import os
import re
from typing import Any

import gdb  # type: ignore

# As in runtime/programs/elf.c.
PIE_BASE = 0x40000000
ELF_TYPE, POSITION_INDEPENDENT = 16, 3

# QEMU stops at an address in any address space, so also in Linux's own programs. Only an enclave
# has its trap vector in the last gigabyte.
IN_ENCLAVE = "$priv != 0 || (unsigned long) $stvec >= 0xffffffffc0000000"

programs: list[str] = []


class EnclaveProgram(gdb.Command):  # type: ignore
    """Load the symbols of a program that runs in an enclave.
Usage: enclave-program FILE
Breakpoints in it then stop only inside an enclave."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        names = gdb.string_to_argv(argument)
        if len(names) != 1:
            raise gdb.GdbError("Name one file, as in: enclave-program hello")
        path = os.path.realpath(os.path.expanduser(names[0]))
        try:
            with open(path, "rb") as file:
                kind = file.read(ELF_TYPE + 1)[ELF_TYPE:]
        except OSError as error:
            raise gdb.GdbError(f"Cannot read {path}: {error.strerror}") from None
        base = PIE_BASE if kind == bytes([POSITION_INDEPENDENT]) else 0
        escaped = re.sub(r'["\\]', r"\\\g<0>", path)
        gdb.execute(f'add-symbol-file "{escaped}" -o {base:#x}')
        # The program is not in memory yet, and its pages come only as they are used.
        gdb.execute("set trust-readonly-sections on")
        programs.append(path)


def lies_in_a_program(address: int) -> bool:
    symbols = gdb.execute(f"info symbol {address:#x}", to_string=True).splitlines()
    return any(line.endswith(f" of {path}") for line in symbols for path in programs)


def confine(point: Any) -> None:
    """Also after a change, since `condition` replaces the whole condition."""
    condition = point.condition or ""
    if not point.visible or IN_ENCLAVE in condition:
        return
    if any(lies_in_a_program(location.address) for location in point.locations):
        point.condition = f"({IN_ENCLAVE}) && ({condition})" if condition else IN_ENCLAVE


# For Linux, gdb steps by guessing the next pc from the file, which is wrong in another program.
gdb.execute("set osabi none")
EnclaveProgram("enclave-program", gdb.COMMAND_FILES, gdb.COMPLETE_FILENAME)
gdb.events.breakpoint_created.connect(confine)
gdb.events.breakpoint_modified.connect(confine)
