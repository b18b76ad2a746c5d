"""The scripts that fetch dependencies, against stand-ins for apt, sudo and a mirror."""
import os
import shutil

import pytest

from harness import DEPS, ROOT, run

ABSENT = "dorami-absent-package"


@pytest.fixture
def install(tmp_path):
    """Runs host-packages.sh with an apt-get and a sudo that only print their arguments."""
    for tool in ("apt-get", "sudo"):
        (tmp_path / tool).write_text(f'#!/bin/sh\necho "ran {tool} $*"\n')
        (tmp_path / tool).chmod(0o755)

    def install(*names):
        (tmp_path / "list").write_text("# a comment\n" + "\n".join(names) + "\n")
        return run(ROOT / "scripts/host-packages.sh", tmp_path / "list",
                   env={**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}).stdout
    return install


def fetch(folder, mirror, **options):
    return run(ROOT / "scripts/deps.sh", folder,
               env={**os.environ, "DEBIAN_MIRROR": f"file:{mirror}", "LC_ALL": "C"}, **options)


def test_present_packages_need_neither_apt_nor_sudo(install):
    assert install("dpkg", "bash") == ""


def test_only_missing_packages_are_installed_and_named_first(install):
    first, *_, last = install("dpkg", ABSENT).splitlines()
    assert first.startswith("Installing") and first.endswith(f": {ABSENT}")
    assert last.startswith("ran apt-get" if os.geteuid() == 0 else "ran sudo")
    assert " install " in last and last.endswith(ABSENT) and " dpkg" not in last


def test_an_unreachable_mirror_is_reported_with_the_remedy(tmp_path):
    result = fetch(tmp_path / "deps", tmp_path / "no-mirror", status=2)
    assert "DEBIAN_MIRROR" in result.stderr
    assert not list((tmp_path / "deps/versions").iterdir())


def test_a_mirror_without_debians_signature_is_refused(tmp_path):
    for suite in ("trixie", "bookworm-backports"):
        folder = tmp_path / "mirror/dists" / suite
        folder.mkdir(parents=True)
        (folder / "Release").write_text(f"Codename: {suite}\nComponents: main\n")
    assert "is not signed" in fetch(tmp_path / "deps", tmp_path / "mirror", status=2).stderr


def test_a_second_run_asks_no_mirror_unless_a_part_is_unfinished(tmp_path):
    deps = tmp_path / "deps"
    shutil.copytree(DEPS / "versions", deps / "versions")
    for name in ("qemu-libraries.txt", "riscv64", "src"):
        (deps / name).symlink_to(DEPS / name)
    assert fetch(deps, tmp_path / "no-mirror").stdout == ""
    (deps / "versions/opensbi").unlink()
    assert "DEBIAN_MIRROR" in fetch(deps, tmp_path / "no-mirror", status=2).stderr
