"""A boot stage that runs before the image, at each reset, and leaves things as real ones may."""
from bare.assembler import assemble

STAGE = 0x80D00000

# As QEMU's own reset code: the hart's id, the device tree, the fw_dynamic block; and the image.
ARGUMENTS = "csrr a0, mhartid; li a2, 0x1028; ld a1, -8(a2); li s0, 0x80000000;"


def earlier_stage(folder, text, harts=1):
    """QEMU's options for it. The text may change a0 to a2, and s0, where the stage jumps."""
    path = folder / "earlier-stage"
    path.write_bytes(assemble(f"{ARGUMENTS}{text}\njr s0"))
    starts = (f"loader,addr={STAGE},cpu-num={hart}" for hart in range(harts))
    return [word for device in (f"loader,addr={STAGE},force-raw=on,file={path}", *starts)
            for word in ("-device", device)]


def placed(folder, address, data):
    """QEMU's options to write bytes to RAM at each reset."""
    path = folder / f"placed-{address:x}"
    path.write_bytes(data)
    return ["-device", f"loader,addr={address},force-raw=on,file={path}"]
