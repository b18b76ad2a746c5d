"""An auditor's build gives the same image, and so the same measurement."""
import os
import shutil

from harness import BUILD, DEPS, LONG, ROOT, run

# All of an image that is compiled. Packing it takes the whole command, which is slow to build.
PRODUCTS = ["monitor.bin", "shim.bin", "module-shim.bin", *["dorami.bin"] * LONG]


def test_a_build_in_another_path_and_setting_gives_the_same_image(tmp_path):
    copy = tmp_path / "another path"
    shutil.copytree(ROOT, copy, ignore=lambda folder, _: ["build", ".git"] * (folder == str(ROOT)))
    (copy / "build").mkdir()
    (copy / "build/deps").symlink_to(DEPS)
    run("make", "--old-file=build/deps/ready", *(f"build/{name}" for name in PRODUCTS), cwd=copy,
        env={"PATH": os.environ["PATH"], "TZ": "Pacific/Chatham", "LC_ALL": "C.UTF-8"}, umask=0o077,
        timeout=600)
    for name in PRODUCTS:
        assert (copy / "build" / name).read_bytes() == (BUILD / name).read_bytes(), name
