"""Builds small firmware, as a vendor would: with the stock linker script, outside the checkout."""
import struct

from bare.runner import run_payload
from harness import CROSS, ROOT, pack, run


def build_firmware(folder, body, *flags, name="firmware"):
    source = folder / f"{name}.S"
    source.write_text(f'#include "tests/image/firmware.inc"\n{body}\n')
    return link(source, folder / f"{name}.elf", *flags)


def link(source, output, *flags):
    run(CROSS + "gcc", "-nostdlib", "-pie", "-Wl,--no-relax", f"-I{ROOT}", *flags, source,
        "-o", output)
    return output


def boot_firmware(elf, calls=(), flags=(), **options):
    """Packs it with `flags`, boots it, and makes SBI calls: (extension, function, arguments...)."""
    words = [word for call in calls for word in (*call, 0, 0, 0, 0, 0, 0)[:8]]
    image = pack(elf.with_suffix(".bin"), *flags, firmware=elf)
    return run_payload("modules/calls", image=image,
                       input=struct.pack(f"<{len(words) + 1}Q", len(calls), *words), **options)


def drop_section_headers(elf, output):
    """As sstrip leaves a file."""
    content = bytearray(elf.read_bytes())
    content[0x3C:0x40] = bytes(4)
    output.write_bytes(content)
    return output
