"""Builds small firmware, as a vendor would: with the stock linker script, outside the checkout."""
from harness import CROSS, ROOT, run


def build_firmware(folder, body, *flags, name="firmware"):
    source = folder / f"{name}.S"
    source.write_text(f'#include "tests/image/firmware.inc"\n{body}\n')
    return link(source, folder / f"{name}.elf", *flags)


def link(source, output, *flags):
    run(CROSS + "gcc", "-nostdlib", "-pie", "-Wl,--no-relax", f"-I{ROOT}", *flags, source,
        "-o", output)
    return output
