"""The programs that the enclave tests run, and a model of their launch images."""
import hashlib
import re
import struct
from pathlib import Path

from harness import BUILD
from reference_bundle import with_tree

SOURCES = Path(__file__).parent
PROGRAMS = BUILD / "tests/enclave"
EXAMPLES = BUILD / "examples"
RUNTIME = BUILD / "runtime.bin"
PAGE = 4096
CASE = re.compile(r"^(?:CASE|ISOLATED_CASE|IN_BOTH_FOLDERS)\((\w+)\)", re.M)
# Enough of a runtime of version 1 for a host to build its launch image.
OLD_RUNTIME = bytes(8) + b"DORAMI-K" + struct.pack("<4I", 1, 32, 0, 0)


def cases_in(pattern):
    return [name for source in sorted(SOURCES.glob(pattern))
            for name in re.findall(CASE, source.read_text())]


def sha3(*parts):
    return hashlib.sha3_512(b"".join(parts)).digest()


def words(*values):
    return struct.pack(f"<{len(values)}Q", *values)


def padded(data):
    return data + bytes(-len(data) % PAGE)


def old_launch_image(runtime, elf, arguments, environment, files):
    """Version 1 of runtime/launch.h. Sealed data depends on it: this model must never change."""
    kind, _, _, entry, table = struct.unpack_from("<HHIQQ", elf, 16)
    count, = struct.unpack_from("<H", elf, 56)
    base = 0x40000000 if kind == 3 else 0
    headers = [struct.unpack_from("<IIQQQQQQ", elf, table + 56 * i) for i in range(count)]
    loads = [header for header in headers if header[0] == 1 and header[6] > 0]
    strings = b"".join(text.encode() + b"\0" for text in [*arguments, *environment, *files])
    start = len(padded(bytes(120 + 40 * len(loads) + 16 * len(files)) + strings))
    tables, pages, remainder, done, table_address = b"", b"", b"", 0, 0

    for _, flags, offset, address, _, file_size, size, _ in loads:
        skew = address % PAGE
        stored = padded(bytes(skew) + elf[offset:offset + file_size]) if file_size else b""
        protection = (flags >> 2 & 1) | (flags & 2) | (flags & 1) << 2
        tables += words(base + address - skew, len(padded(bytes(skew + size))),
                        start + len(pages), len(stored), protection)
        pages += stored
        if file_size:
            remainder += elf[done:offset]
            done = max(done, offset + file_size)
        if 0 <= table - offset < file_size:
            table_address = base + address + table - offset
    for content in files.values():
        tables += words(start + len(pages), len(content))
        pages += padded(content)
    manifest = words(base + entry, table_address, count, len(loads), len(files), len(arguments),
                     len(environment)) + sha3(remainder, elf[done:])
    return padded(runtime) + padded(manifest + tables + strings) + pages


def launch_image(runtime, flags, folder, arguments, environment, grants, files, bundle=bytes(56),
                 program=(), fetched=1):
    """Version 2, likewise. `files` are pairs of a name and its content. Some are `fetched`."""
    texts = [folder, *arguments, *environment, *grants, *(name for name, _ in files), *program]
    strings = b"".join(text.encode() + b"\0" for text in texts)
    start = len(padded(bytes(256 + 24 * len(files)) + strings))
    table, blocks, pages = b"", b"", b""
    for i, (_, content) in enumerate(files):
        table += struct.pack("<QQII", len(blocks) if i < fetched else start + len(pages),
                             len(content), content.startswith((b"\x7fELF", b"#!")), i >= fetched)
        if i < fetched:
            blocks += padded(content)
        else:
            pages += padded(content)
    manifest = words(flags, len(arguments), len(environment), len(grants), len(files)) + bundle
    manifest += bytes(16) + (with_tree(blocks)[-PAGE:][16:56] if blocks else bytes(40))
    manifest += bytes(104)  # no author, name or version
    core_size, = struct.unpack_from("<I", runtime, 28)
    core = runtime[:20] + runtime[28:32] + runtime[24:core_size]
    return padded(core) + padded(manifest + table + strings) + pages


def measure_image(image, memory=64 << 20, debug=False):
    return sha3(b"DORAMI-E", words(1, memory, debug), image)


def measurement(program, arguments, environment=(), files={}, memory=64 << 20, debug=False):
    """Of a static program."""
    place = arguments[0] if "/" in arguments[0] else "/usr/bin/" + arguments[0]
    image = launch_image(RUNTIME.read_bytes(), 0, "", arguments, environment, (),
                         [(place, program.read_bytes()), *files.items()])
    is_small = memory < 32 << 20 and program.stat().st_size < 320 << 10
    return measure_image(image, memory + is_small * (256 << 10), debug)
