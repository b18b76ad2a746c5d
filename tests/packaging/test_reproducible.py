"""An auditor's build gives the same image, and so the same measurement."""
import os
import shutil

from harness import DEPS, IMAGE, ROOT, run


def test_a_build_in_another_path_and_setting_gives_the_same_image(tmp_path):
    copy = tmp_path / "another path"
    shutil.copytree(ROOT, copy, ignore=lambda folder, _: ["build", ".git"] * (folder == str(ROOT)))
    (copy / "build").mkdir()
    (copy / "build/deps").symlink_to(DEPS)
    run("make", "--old-file=build/deps/ready", "build/dorami.bin", cwd=copy, umask=0o077,
        env={"PATH": os.environ["PATH"], "TZ": "Pacific/Chatham", "LC_ALL": "C.UTF-8"}, timeout=600)
    assert (copy / "build/dorami.bin").read_bytes() == IMAGE.read_bytes()
