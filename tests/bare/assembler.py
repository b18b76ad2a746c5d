"""Machine code from a few lines of text."""
import functools
import tempfile
from pathlib import Path

from harness import CROSS, run


@functools.cache
def assemble(text):
    with tempfile.TemporaryDirectory() as folder:
        run(CROSS + "as", "-march=rv64gvh", "-mno-relax", "-o", "o", input=text + "\n", cwd=folder)
        run(CROSS + "ld", "--entry=0", "-o", "elf", "o", cwd=folder)
        run(CROSS + "objcopy", "-O", "binary", "elf", cwd=folder)
        return Path(folder, "elf").read_bytes()
