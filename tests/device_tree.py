"""QEMU's own device tree, for tests that boot with an edited one."""
from harness import QEMU, run


def dump_tree(path, harts):
    """The tree of `dorami boot --harts HARTS`."""
    run(QEMU, "-machine", f"virt,dumpdtb={path.name}", "-cpu", "rv64,smepmp=on", "-smp", harts,
        "-m", "2G", "-bios", "none", "-nodefaults", "-display", "none", cwd=path.parent)
    return path


def set_properties(tree, node, properties):
    """Creates the node if need be. A value is a string or a list of cells."""
    for name, value in properties.items():
        kind, words = ("s", [value]) if isinstance(value, str) else ("u", value)
        run("fdtput", "--auto-path", "--type", kind, tree, node, name, *words)
