"""Turns the output of `make --dry-run` into a compilation database that clang's tools accept.

Usage: compile_commands.py SOURCE... <COMMANDS. Sources that make never compiles are programs for
the guest, built by the tests, or belong to a Linux module.
"""
import json
import os
import shlex
import sys
from collections.abc import Iterable, Iterator

CROSS_TARGET = "--target=riscv64-linux-gnu"
WITH_VALUE = ("-I", "-D", "-U", "-isystem", "-idirafter", "-iquote", "-include")
WITHOUT_VALUE = ("-std=", "-ffreestanding", "-mabi=", "-pthread", "-O")
# clang 14 counts these as part of the base instruction set.
IMPLIED_EXTENSIONS = ("_zicsr", "_zifencei")

GUEST_FLAGS = [CROSS_TARGET, "-D_GNU_SOURCE", "-I.", "-Iinclude",
               "-isystem", "build/deps/riscv64/usr/include"]
KERNEL_INCLUDES = ("source/arch/riscv/include", "build/arch/riscv/include/generated",
                   "source/include", "build/include", "source/arch/riscv/include/uapi",
                   "build/arch/riscv/include/generated/uapi", "source/include/uapi",
                   "build/include/generated/uapi")
KERNEL_FLAGS = [CROSS_TARGET, "-std=gnu11", "-O2", "-nostdinc", "-Iinclude", "-D__KERNEL__",
                "-DMODULE", '-DKBUILD_MODNAME="dorami"', '-DKBUILD_MODFILE="dorami"',
                *(f"-isystembuild/deps/linux/{folder}" for folder in KERNEL_INCLUDES),
                "-include", "linux/kconfig.h", "-include", "linux/compiler_types.h"]


def shell_commands(lines: str) -> Iterator[list[str]]:
    for line in lines.replace("\\\n", " ").splitlines():
        for command in line.replace("; ", " && ").split(" && "):
            try:
                yield shlex.split(command)
            except ValueError:
                continue  # part of a quoted script, so no call of a compiler


def parsing_flags(command: list[str]) -> Iterator[str]:
    """The flags that change what the source means."""
    if command[0].startswith("riscv64"):
        yield CROSS_TARGET
    for word, following in zip(command, command[1:]):
        # clang needs its own stdatomic.h and the like in place of gcc's.
        if word == "-nostdinc":
            yield "-nostdlibinc"
        elif word in WITH_VALUE:
            if not following.startswith("/usr/lib/gcc"):
                yield from (word, following)
        elif word.startswith(WITH_VALUE + WITHOUT_VALUE):
            yield word
        elif word.startswith("-march="):
            for extension in IMPLIED_EXTENSIONS:
                word = word.replace(extension, "")
            yield word


def flags_by_source(commands: Iterable[list[str]]) -> dict[str, list[str]]:
    """A file that is built several ways is checked as built for RISC-V, bare if it can be."""
    compilers = [words for words in commands
                 if words and words[0].endswith(("cc", "g++", "clang"))]
    compilers.sort(key=lambda words: ("-ffreestanding" in words, words[0].startswith("riscv64")))
    return {source: list(parsing_flags(words)) for words in compilers for source in words}


def main() -> None:
    known = flags_by_source(shell_commands(sys.stdin.read()))
    database = []
    for source in sys.argv[1:]:
        is_module = os.path.exists(os.path.join(os.path.dirname(source), "Kbuild"))
        flags = known.get(source, KERNEL_FLAGS if is_module else GUEST_FLAGS)
        compiler = "clang" if source.endswith(".c") else "clang++"
        database.append({"directory": os.getcwd(), "file": source,
                         "arguments": [compiler, *flags, "-w", "-c", source]})
    json.dump(database, sys.stdout, indent=1)


if __name__ == "__main__":
    main()
