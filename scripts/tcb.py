# SPDX-License-Identifier: BSD-2-Clause
"""Prints the trusted lines and bytes of the monitor, the loader and the runtime.

Usage: tcb.py MONITOR_ELF MONITOR_OBJECT... -- LOADER_OBJECT...

"Whole files" is cloc's count of code in every source and header that an object was compiled from; a
file that both use counts as the monitor's. "Linked" leaves out the third parties' functions of
which the linker kept nothing. Bytes are the code and constants in the image.
"""
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

OWN_LIMIT, TOTAL_LIMIT, LOADER_LIMIT = 3800, 7400, 2200

# A signature, after an empty line or a comment, and a body with its braces in the first column.
FUNCTION = re.compile(r"^(?:[A-Za-z\t ].*\n)+\{\n(?:(?!\}).*\n)*\}\n", re.MULTILINE)


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def is_third_party(path: str) -> bool:
    return "/deps/" in path


def sources_of(objects: tuple[str, ...]) -> set[str]:
    """From the compiler's dependency files. Its own headers, such as stdint.h, are left out."""
    words = (word for name in objects for word in Path(name).with_suffix(".d").read_text().split())
    return {str(Path(word)) for word in words
            if not word.startswith("/") and not word.endswith(":") and word != "\\"}


def linked_lines(elf: str) -> set[tuple[str, int]]:
    """The file name and line of all code in the image. Dropped code stays near address 0."""
    table = output_of("riscv64-linux-gnu-readelf", "--wide", "--debug-dump=decodedline", elf)
    rows = re.findall(r"^(\S+) +(\d+) +0x8[0-9a-f]{7}\b", table, re.MULTILINE)
    return {(Path(name).name, int(line)) for name, line in rows}


def without_dropped_functions(path: str, linked: set[tuple[str, int]], symbols: set[str]) -> str:
    text = Path(path).read_text()

    def keep_if_linked(function: re.Match[str]) -> str:
        first, end = (text.count("\n", 0, offset) + 1 for offset in function.span())
        used = any((Path(path).name, line) in linked for line in range(first, end))
        name = re.split(r"\W", function[0].partition("(")[0])[-1]
        return function[0] if used or name in symbols else ""

    return FUNCTION.sub(keep_if_linked, text)


def count_lines(texts: list[str]) -> int:
    """Assembly and linker scripts go through the C preprocessor, and count as C."""
    with tempfile.NamedTemporaryFile("w", suffix=".c") as joined:
        joined.write("\n".join(texts))
        joined.flush()
        return int(json.loads(output_of("cloc", "--json", joined.name))["SUM"]["code"])


def count_bytes(elf: str, objects: tuple[str, ...]) -> Counter[tuple[str, bool]]:
    """By output section, and by whether the object is a third party's."""
    foreign = [Path(name).name for name in objects if is_third_party(name)]
    sizes: Counter[tuple[str, bool]] = Counter()
    section = ""
    linker_map = Path(elf).with_suffix(".map").read_text()
    for line in linker_map.partition("Linker script and memory map")[2].splitlines():
        if line.startswith("."):
            section = line.split()[0][1:]
        elif part := re.search(r"0x[0-9a-f]+ +0x([0-9a-f]+) (\S+\.o)\)?$", line):
            sizes[section, re.split(r"[/(]", part[2])[-1] in foreign] += int(part[1], 16)
    return sizes


def print_row(name: str, figures: list[int]) -> None:
    print(f"{name:22}" + "".join(f"{figure:14,}" for figure in figures))


def print_runtime(image: Path) -> None:
    """An enclave trusts these too. What the runtime shares with the monitor counts again."""
    objects = tuple(image.with_suffix(".objects").read_text().split())
    parts: dict[str, list[str]] = {}
    for name in sorted(sources_of(objects) | {"runtime/machine/riscv/runtime.ld"}):
        folders = Path(name).parts[:-1]
        part = "lib, include" if folders[0] != "runtime" else (*folders, "top")[1]
        parts.setdefault(part, []).append(Path(name).read_text())
    lines = {part: count_lines(texts) for part, texts in parts.items()}
    for part, count in lines.items():
        print_row(f"runtime, {part}", [count, count])
    print_row("runtime, in all", [sum(lines.values()), sum(lines.values()), image.stat().st_size])


def main(elf: str, *objects: str) -> int:
    split = objects.index("--")
    monitor = sources_of(objects[:split]) | {"monitor/image.ld"}
    loader = sources_of(objects[split + 1:]) - monitor
    sizes, linked = count_bytes(elf, objects), linked_lines(elf)
    symbols = set(output_of("riscv64-linux-gnu-nm", "--format=just-symbols", elf).split())
    lines = {}
    print(f"{'':22}{'lines linked':>14}{'whole files':>14}{'bytes':>14}")
    for part, files, library in ("monitor", monitor, "libsodium"), ("loader", loader, "libfdt"):
        foreign = [name for name in files if is_third_party(name)]
        own = count_lines([Path(name).read_text() for name in files.difference(foreign)])
        ours = [own, own, sizes[part, False]]
        kept = [without_dropped_functions(name, linked, symbols) for name in foreign]
        whole = [Path(name).read_text() for name in foreign]
        theirs = [count_lines(kept), count_lines(whole), sizes[part, True]]
        print_row(f"{part}, our own", ours)
        print_row(f"{part}, {library}", theirs)
        print_row(f"{part}, in all", [a + b for a, b in zip(ours, theirs)])
        lines[part] = own, own + theirs[0]
    print_runtime(Path(elf).with_name("runtime.bin"))
    met = (lines["monitor"][0] <= OWN_LIMIT and lines["monitor"][1] <= TOTAL_LIMIT
           and lines["loader"][0] <= LOADER_LIMIT)
    print(f"The monitor's targets, {OWN_LIMIT:,} lines of our own and {TOTAL_LIMIT:,} linked in "
          f"all, and the loader's {LOADER_LIMIT:,}, are {'met' if met else 'missed'}.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
