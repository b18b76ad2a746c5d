"""The usual guest with a script in the agent's place, for machines that a test starts itself."""
import shutil

from harness import BUILD, run


def initramfs_running(folder, script, *programs):
    """The script's output goes to the console. The programs lie in the root folder."""
    root = folder / "root"
    (root / "sbin").mkdir(parents=True)
    (root / "sbin/agent").write_text(f"#!/bin/sh\n{script}\necho '@ end'\nexec sleep inf\n")
    (root / "sbin/agent").chmod(0o755)
    (root / "unpacked").touch()
    for program in programs:
        shutil.copy(program, root)
    names = ["sbin/agent", *(program.name for program in programs), "unpacked"]
    added = run("cpio", "--quiet", "--create", "--format=newc", "--owner=0:0", cwd=root,
                input="\n".join(names).encode(), text=False).stdout
    (folder / "initramfs").write_bytes((BUILD / "guest/initramfs.cpio").read_bytes() + added)
    return folder / "initramfs"
