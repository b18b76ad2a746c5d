"""`make install` and `make deb`, used as someone without the checkout would use them."""
import os
import shutil
import tempfile
from pathlib import Path

import pytest

from harness import CROSS, DEPS, DORAMI, IMAGE, LONG, ROOT, compile_guest, run

HERE = Path(__file__).parent
NOBODY = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}


def make(*arguments, **options):
    """Installs what is there: other tests are using it, so nothing may be rebuilt."""
    return run("make", "--old-file=all", *arguments, cwd=ROOT, umask=0o077, **options)


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir()}


@pytest.fixture(scope="module")
def version():
    return run(DORAMI, "--version").stdout.split()[1]


@pytest.fixture(scope="module")
def public():
    """A folder that any user can enter and write, unlike pytest's own."""
    folder = Path(tempfile.mkdtemp())
    folder.chmod(0o777)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def prefix(public):
    make("install", f"PREFIX={public}/my prefix")
    return public / "my prefix"


@pytest.fixture(scope="module")
def package(public):
    make("deb", f"DEB={public}/dorami.deb", *([] if LONG else ["DEB_COMPRESSION=none"]))
    run("dpkg-deb", "--extract", public / "dorami.deb", public / "package")
    return public / "dorami.deb"


@pytest.fixture(scope="module")
def command(package, public):
    """Runs the package's command as an ordinary user, with nothing but a home and a way out."""
    network = {name: value for name, value in os.environ.items()
               if name.lower().endswith("_proxy") or name == "DEBIAN_MIRROR"}
    return lambda *arguments: run(public / "package/usr/bin/dorami", *arguments, cwd=public,
                                  env={"HOME": str(public / "my home"), **network}, **NOBODY).stdout


@pytest.fixture(scope="module")
def bundle(command):
    command("bundle", "--package", "hello", "-o", "hello.root")
    return "hello.root"


@pytest.fixture(scope="module")
def printed(command, bundle, public):
    """One boot, by the steps of docs/attestation.md, which also runs the bundle."""
    compile_guest(public / "hello", HERE / "hello.c")
    (public / "device.pub").write_text(command("keygen", "-o", "device.key"))
    command("pack", "--device-key", "device.key", "-o", "keyed.bin")
    script = ("dorami run --report report --nonce-hex 5eed ./hello &&"
              f"dorami run --root {bundle} sh -c 'hello | tr a-z A-Z'")
    return run(public / "package/usr/bin/dorami", "boot", "--image", "keyed.bin", "--add", "hello",
               "--add", bundle, "--fetch", "report", "--", "sh", "-c", script, cwd=public, env={},
               **NOBODY).stdout.splitlines()


def test_an_ordinary_user_runs_an_enclave_from_the_package(printed):
    assert printed[0] == "hello from an installation"


def test_an_ordinary_user_runs_a_bundle_from_the_package(printed):
    assert printed[1:] == ["HELLO, WORLD!"]


def test_an_ordinary_user_attests_with_the_package_alone(printed, command):
    assert command("verify", "report", "--device-key", "device.pub", "--nonce-hex", "5eed",
                   "--monitor", command("measure", "--image", "keyed.bin"),
                   "--enclave", command("measure", "./hello")).startswith("verified")


def test_an_ordinary_user_starts_the_installed_qemu_11_on_its_own_libraries(prefix):
    emulator = prefix / "lib/dorami/deps/qemu-11/qemu-system-riscv64"
    result = run(emulator, "-machine", "help", env={"LD_DEBUG": "files"}, **NOBODY)
    assert "k230" in result.stdout
    after_the_shell = result.stderr.split("qemu-bundle/emulator", 1)[1]
    started = [line for line in after_the_shell.splitlines() if "calling init" in line]
    assert started and all(str(prefix) in line for line in started)


def test_an_ordinary_user_makes_a_bundle_of_debians_packages(command, bundle):
    files = command("bundle", "--list", bundle).split()
    assert {"/usr/bin/hello", "/usr/bin/sh", "/usr/bin/awk", "/usr/bin/sort"} < set(files)
    assert "/usr/bin/apt" not in files


def test_the_installed_command_packs_the_installed_image(prefix, public):
    data = prefix / "lib/dorami"
    run(prefix / "bin/dorami", "pack", "--firmware", data / "deps/fw_dynamic.elf", "-o", "image",
        cwd=public, **NOBODY)
    assert (public / "image").read_bytes() == (data / "dorami.bin").read_bytes()
    assert (public / "image").read_bytes() == IMAGE.read_bytes()


def test_nothing_installed_leads_back_to_the_checkout(prefix):
    for name in files_in(prefix):
        assert not (prefix / name).is_symlink()
        assert f"{ROOT}/build".encode() not in (prefix / name).read_bytes(), name


def test_everyone_can_read_and_only_the_owner_write(prefix):
    assert {path.stat().st_mode & 0o777 for path in prefix.rglob("*")} == {0o644, 0o755}


@pytest.mark.parametrize("cross, folder", [("", "lib"), (CROSS, "lib/riscv64-linux-gnu")])
def test_pkg_config_gives_what_a_program_needs_to_link(prefix, tmp_path, cross, folder):
    script = f'eval "{cross}gcc \\"\\$0\\" -o user $(pkg-config --cflags --libs dorami)"'
    run("sh", "-c", script, HERE / "library_user.c", cwd=tmp_path,
        env={**os.environ, "PKG_CONFIG_LIBDIR": f"{prefix}/{folder}/pkgconfig"})
    assert " T dorami_" in run(cross + "nm", tmp_path / "user").stdout


def test_the_dkms_source_builds_the_module_by_itself(prefix, version, tmp_path):
    source = shutil.copytree(prefix / f"src/dorami-{version}", tmp_path / "dkms source")
    assert f'PACKAGE_VERSION="{version}"' in (source / "dkms.conf").read_text()
    run(ROOT / "scripts/kbuild.sh", DEPS / "linux", source)
    assert b"name=dorami\0" in (source / "dorami.ko").read_bytes()


def test_the_manual_page_and_the_completion_are_installed(prefix, version):
    assert version in (prefix / "share/man/man1/dorami.1").read_text()
    assert "dorami" in run("bash", "-c", '. "$0" && complete -p dorami',
                           prefix / "share/bash-completion/completions/dorami").stdout


def test_the_package_holds_the_installation_and_names_its_libraries(package, public, prefix):
    unpacked = {str(name).removesuffix(".gz") for name in files_in(public / "package/usr")}
    assert unpacked == {str(name) for name in files_in(prefix)}
    assert "libslirp0" in run("dpkg-deb", "--field", package, "Depends").stdout
    owners = {line.split()[1] for line in run("dpkg-deb", "-c", package).stdout.splitlines()}
    assert owners == {"root/root"}


def test_destdir_stages_and_uninstall_removes_only_what_was_installed(tmp_path):
    settings = f"DESTDIR={tmp_path}", "PREFIX=/opt/x"
    make("install", *settings)
    description = (tmp_path / "opt/x/lib/pkgconfig/dorami.pc").read_text()
    assert "/opt/x" in description and str(tmp_path) not in description
    (tmp_path / "opt/x/lib/dorami/mine").touch()
    make("uninstall", *settings)
    assert files_in(tmp_path) == {Path("opt/x/lib/dorami/mine")}


def test_a_relative_prefix_is_refused():
    assert "starts with /" in make("install", "PREFIX=build/relative", status=2).stderr
