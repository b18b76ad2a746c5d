"""QEMU's own device tree, for tests that boot with an edited one."""
import re

from harness import QEMU, run


def dump_tree(path, harts=1, machine="virt", cpu="rv64,smepmp=on", memory="2G"):
    """By default, the tree of `dorami boot --harts HARTS`."""
    run(QEMU, "-machine", f"{machine},dumpdtb={path.name}", "-cpu", cpu, "-smp", harts,
        "-m", memory, "-bios", "none", "-nodefaults", "-display", "none", cwd=path.parent)
    return path


def edited_tree(folder, *edits, memory="256M", **machine):
    """QEMU's options for its own tree, with (pattern, replacement) applied to the source."""
    source = run("dtc", "-q", "-I", "dtb", dump_tree(folder / "plain.dtb", memory=memory,
                                                     **machine)).stdout
    for pattern, replacement in edits:
        source, count = re.subn(pattern, replacement, source, flags=re.DOTALL)
        assert count > 0, pattern
    run("dtc", "-q", "-f", "-O", "dtb", "-o", folder / "edited.dtb", input=source)
    return ["-dtb", folder / "edited.dtb"]


def with_nodes(text):
    """An edit that adds nodes to the root."""
    return r"\Z", f"/ {{ {text} }};"


def reserved_memory(text):
    return with_nodes(f"reserved-memory {{ #address-cells = <2>; #size-cells = <2>; ranges; "
                      f"{text} }};")


def tree_source(tree):
    """Of a tree's bytes."""
    return run("dtc", "-q", "-I", "dtb", input=tree, text=False).stdout.decode()


def reg_of(source, node):
    """The base and size of a node that has two cells for each."""
    cells = re.search(rf"\t{node} {{[^}}]*?reg = <(.*?)>", source)[1].split()
    high, low, size_high, size_low = (int(cell, 16) for cell in cells[:4])
    return high << 32 | low, size_high << 32 | size_low


def set_properties(tree, node, properties):
    """Creates the node if need be. A value is a string or a list of cells."""
    for name, value in properties.items():
        kind, words = ("s", [value]) if isinstance(value, str) else ("u", value)
        run("fdtput", "--auto-path", "--type", kind, tree, node, name, *words)
