"""Bundles of Debian's packages. These tests need the mirror that the build uses."""
import pytest

from bundles import ENVIRONMENT, LOAD_MODULES, MODULES, bundle, listing
from harness import CROSS, boot_each, dorami, run

CONTROL = """Package: dorami-sample
Version: 1:1.0
Architecture: {architecture}
Maintainer: nobody <nobody@localhost>
Depends: libc-bin, mawk, ca-certificates, python3.13-minimal
Description: a sample
"""
SCRIPT = """#!/bin/sh
touch "{marker}"
# update-alternatives --install /usr/bin/comment comment /usr/bin/first 1
update-alternatives --install /usr/bin/pick pick /usr/bin/first 10 \\
    --slave /usr/bin/loser loser /usr/bin/first
update-alternatives --quiet --install "/usr/bin/pick" pick '/usr/bin/second' 20 \\
    --slave /usr/bin/follower follower /usr/bin/first --slave /usr/bin/lost lost /usr/bin/absent
update-alternatives --install /usr/bin/pick pick /usr/bin/absent 30
update-alternatives --install /usr/bin/$name $name /usr/bin/first 30
"""
LIBRARY = "int answer(void) { return 42; }\n"
PROGRAM = "int answer(void); int main(void) { return answer(); }\n"


def write(path, text, mode=0o644):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(mode)


def make_package(folder, architecture):
    write(folder / "package/DEBIAN/control", CONTROL.format(architecture=architecture))
    write(folder / "package/DEBIAN/postinst", SCRIPT.format(marker=folder / "ran"), 0o755)
    for name in "bin/first", "usr/bin/second":
        write(folder / "package" / name, "")
    run("sh", "-c", "chmod 755 package/DEBIAN && dpkg-deb --build package 'my sample.deb'",
        cwd=folder)
    return folder / "my sample.deb"


@pytest.fixture(scope="module")
def recipe(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    local = folder / "local"
    write(local / "share/ca-certificates/mine.crt", "my certificate")
    write(local / "lib/mine.py", "value = 6 * 7\n")
    write(local / "lib/broken.py", "def\n")
    library = local / "lib/libanswer.so.1.0"
    run(CROSS + "gcc", "-shared", "-Wl,-soname,libanswer.so.1", "-xc", "-", "-o", library,
        input=LIBRARY)
    run(CROSS + "gcc", "-xc", "-", "-xnone", library, "-o", local / "program", input=PROGRAM)
    return folder, ["--minimal", "--package", make_package(folder, "riscv64"),
                    "--folder", f"{local}:/usr/local"]


@pytest.fixture(scope="module")
def made(recipe):
    return bundle(recipe[0] / "made.root", *recipe[1])


@pytest.fixture(scope="module")
def files(made):
    return listing(made)


@pytest.fixture(scope="module")
def guest(made):
    return boot_each({
        "mount": f"{LOAD_MODULES}; mkdir root; mount -t erofs -o ro made.root root; "
                 "mount -t tmpfs tmp root/tmp",
        "library": "chroot root /usr/local/program",
        "our cache": "chroot root ldconfig -p | grep '^\t' | grep -v /ld-linux",
        "its cache": "chroot root ldconfig -X -C /tmp/c; "
                     "chroot root ldconfig -p -C /tmp/c | grep '^\t' | grep -v /ld-linux",
        "names": "chroot root getent passwd www-data; chroot root getent hosts 127.0.0.1",
        "awk": "chroot root /usr/bin/awk 'BEGIN { print 6 * 7 }'",
        "python": "PYTHONPATH=/usr/local/lib chroot root python3.13 -vc "
                  "'import mine, textwrap; print(mine.value, textwrap.wrap.__code__.co_filename)'",
        "certificates": "cat root/etc/ssl/certs/ca-certificates.crt",
        "status": "cat root/var/lib/dpkg/status",
    }, add=[made, *MODULES])


def test_a_second_run_in_another_setting_gives_the_same_bytes(recipe, made, tmp_path):
    (tmp_path / "a b").mkdir()
    again = bundle(tmp_path / "again", *recipe[1], umask=0o077,
                   env={**ENVIRONMENT, "TMPDIR": str(tmp_path / "a b"), "TZ": "JST-9",
                        "PYTHONOPTIMIZE": "2", "SOURCE_DATE_EPOCH": "1"})
    assert again.read_bytes() == made.read_bytes()
    assert not list((tmp_path / "a b").iterdir())


def test_no_script_runs(recipe, made):
    assert not (recipe[0] / "ran").exists()


def test_the_alternative_of_the_highest_priority_gets_its_links(files):
    assert files["/usr/bin/pick"] == "-> /usr/bin/second"
    assert files["/usr/bin/follower"] == "-> /usr/bin/first"
    assert not {f"/usr/bin/{name}" for name in ("comment", "loser", "lost", "$name")} & set(files)


def test_usr_is_merged_and_only_the_licences_stay_of_the_documents(files):
    assert files["/bin"] == "-> usr/bin" and "/usr/bin/first" in files
    assert "/usr/share/doc/libc6/copyright" in files
    assert not [name for name in files if name.endswith(("changelog.Debian.gz", ".1.gz", ".mo"))]


def test_a_minimal_bundle_has_no_shell(files):
    assert "/usr/bin/sh" not in files


def test_the_cache_of_libraries_is_that_of_ldconfig(guest):
    assert guest["library"].returncode == 42
    assert "/usr/local/lib/libanswer.so.1\n" in guest["our cache"].stdout
    assert guest["our cache"].stdout == guest["its cache"].stdout


def test_users_hosts_and_awk_are_found(guest):
    assert guest["names"].stdout.split() == [
        "www-data:*:33:33:www-data:/var/www:/usr/sbin/nologin", "127.0.0.1", "localhost"]
    assert guest["awk"].stdout == "42\n"


def test_python_loads_byte_code_and_compiles_nothing(guest):
    assert guest["python"].stdout == "42 /usr/lib/python3.13/textwrap.py\n"
    loaded = [line for line in guest["python"].stderr.splitlines() if "code object from" in line]
    assert any("/mine." in line for line in loaded)
    assert all(line.endswith(".pyc'") for line in loaded)


def test_certificates_are_joined_with_the_users_own(guest):
    assert guest["certificates"].stdout.count("BEGIN CERTIFICATE") > 100
    assert guest["certificates"].stdout.endswith("-----\nmy certificate\n")


def test_the_packages_are_on_record(guest):
    assert "Package: dorami-sample\nVersion: 1:1.0\n" in guest["status"].stdout
    assert "Package: libc6\n" in guest["status"].stdout


def refusal(tmp_path, package, **environment):
    result = dorami("bundle", "--package", package, "-o", tmp_path / "out", status=2,
                    env={**ENVIRONMENT, **environment})
    assert not (tmp_path / "out").exists()
    return result.stderr


def test_an_unknown_package_is_named(tmp_path):
    assert "dorami-absent" in refusal(tmp_path, "dorami-absent")


def test_a_package_of_another_architecture_is_refused(tmp_path):
    assert "another architecture" in refusal(tmp_path, make_package(tmp_path, "amd64"))


def test_a_mirror_without_debians_signature_is_refused(tmp_path):
    write(tmp_path / "mirror/dists/trixie/Release", "Codename: trixie\nComponents: main\n")
    assert "is not signed" in refusal(tmp_path, "bash", XDG_CACHE_HOME=str(tmp_path),
                                      DEBIAN_MIRROR=f"file:{tmp_path}/mirror")
