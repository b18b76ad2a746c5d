"""The habits that all subcommands share."""
import os
import re
import resource
import stat

import pytest

from harness import BUILD, DORAMI, FIRMWARE, IMAGE, ROOT, dorami, pack, run

COMMANDS = ["boot", "run", "bundle", "scan", "pack", "inspect", "keygen", "measure", "verify",
            "sign", "reseal"]
READERS = {
    "scan": ["scan"],
    "pack": ["pack", "-o", "out", "--firmware"],
    "inspect": ["inspect"],
    "key": ["keygen", "--show"],
    "image": ["boot", "--image"],
    "kernel": ["boot", "--kernel"],
}


def limited(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


def test_version_is_the_makefiles():
    version = re.search(r"VERSION := (.*)", (ROOT / "mk/toolchain.mk").read_text())[1]
    assert dorami("--version").stdout == f"dorami {version}\n"


def test_no_arguments_gives_the_overview_as_an_error():
    result = dorami(status=2)
    assert result.stdout == "" and result.stderr == dorami("--help").stdout
    assert re.findall(r"^  ([a-z]+)  ", result.stderr, re.M) == COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_usage_and_examples_and_is_in_the_man_page(command):
    text = dorami(command, "--help").stdout
    assert text.startswith(f"Usage: dorami {command} ")
    assert f"dorami {command}" in text.partition("Examples:")[2]
    assert dorami(command, "-h").stdout == dorami("help", command).stdout == text
    assert f'.SH "DORAMI {command.upper()}"' in (BUILD / "dorami.1").read_text()


@pytest.mark.parametrize("command", COMMANDS)
def test_unknown_option_is_refused(command):
    result = dorami(command, "--colour", status=2)
    assert result.stdout == ""
    assert result.stderr == (f"dorami {command}: --colour is not an option; "
                             f"see 'dorami {command} --help'\n")


@pytest.mark.parametrize("arguments, words", [
    (["inspect", "-"], "cannot be standard input"),
    (["bot"], "'bot' is not a command"),
    (["boot", "--harts"], "--harts needs a value"),
    (["boot", "--icount=1"], "--icount takes no value"),
    (["reseal", "--image"], "--image needs a value"),
    (["boot", "-z"], "-z is not an option"),
    (["pack", "-o"], "-o needs a value"),
    (["scan", "file", "--colour"], "--colour is not an option"),
])
def test_misuse_is_named(arguments, words):
    assert words in dorami(*arguments, status=2).stderr


@pytest.mark.parametrize("arguments, option", [
    *((["measure", "--image", IMAGE, *words], words[0]) for words in (
        ["--memory", "2M"], ["--debug"], ["--env", "A=b"], ["--net"], ["--root", "x"],
        ["--runtime", "x"], ["--nonce", "00"], ["--sysroot", "/"], ["--loader", "x"])),
    (["measure", "--memory", "2M", IMAGE], "--memory"), (["measure", IMAGE, "--jit"], "--jit"),
    (["measure", "--json", "--c-header", IMAGE], "--c-header"),
    (["scan", "--module", IMAGE], "--module"),
    (["inspect", "--c-header", "--json", IMAGE], "--json"),
    (["keygen", "--json", "--c-header", "key"], "--c-header"),
    (["run", "--keystone", "x"], "--keystone"), (["sign", "--json", "x"], "--json"),
], ids=lambda value: value if isinstance(value, str) else value[0])
def test_option_that_does_not_apply_is_refused(tmp_path, arguments, option):
    result = dorami(*arguments, status=2, cwd=tmp_path)
    assert option in result.stderr and result.stdout == "" and not list(tmp_path.iterdir())


def test_likely_slips_are_warned_of(tmp_path):
    assert "a file named -" in dorami("pack", "-o", "-", cwd=tmp_path).stderr
    assert "as its argument" in dorami("measure", BUILD / "examples/hello", "--json").stderr


def test_pack_defaults_to_the_shipped_firmware(tmp_path):
    assert str(FIRMWARE) in dorami("pack", "-o", tmp_path / "image").stdout
    assert (tmp_path / "image").read_bytes() == IMAGE.read_bytes()


@pytest.fixture(scope="module")
def wrong_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wrong")
    (folder / "a").touch()
    (folder / "b").mkdir()
    os.mkfifo(folder / "c")
    (folder / "d").symlink_to("/dev/zero")
    with (folder / "e").open("wb") as file:
        file.truncate(64 << 30)
    return folder


@pytest.mark.parametrize("name, words", [
    ("a", "a is empty"), ("b", "b is a folder"), ("c", "c is a pipe"), ("d", "d is a device"),
    ("e", "e is too large"), ("f", "cannot read f: No such file")])
@pytest.mark.parametrize("reader", READERS)
def test_wrong_file_is_refused_with_little_memory(wrong_files, reader, name, words):
    result = dorami(*READERS[reader], name, status=2, cwd=wrong_files,
                    preexec_fn=limited(resource.RLIMIT_AS, 32 << 20))
    assert words in result.stderr and result.stdout == ""


@pytest.mark.parametrize("tool, words", [("gzip", "gzip-compressed"), ("xz", "xz-compressed")])
@pytest.mark.parametrize("reader", READERS)
def test_compressed_file_is_refused(tmp_path, reader, tool, words):
    (tmp_path / "file").write_bytes(run(tool, input=b"\x7fELF" * 999, text=False).stdout)
    assert words in dorami(*READERS[reader], "file", status=2, cwd=tmp_path).stderr


@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
def test_lost_output_is_an_error(redirection):
    result = run("sh", "-c", f'"$@" {redirection}', "sh", DORAMI, "inspect", IMAGE, status=2)
    assert "cannot write to standard output" in result.stderr


def test_failed_write_leaves_the_earlier_file_and_nothing_else(tmp_path):
    image = tmp_path / "image"
    image.write_text("earlier")
    result = dorami("pack", "--firmware", FIRMWARE, "-o", image, status=2,
                    preexec_fn=limited(resource.RLIMIT_FSIZE, 4096))
    assert f"cannot write {image}" in result.stderr
    assert image.read_text() == "earlier" and list(tmp_path.iterdir()) == [image]


def test_output_goes_through_a_link_and_keeps_a_private_mode(tmp_path):
    (tmp_path / "image").touch(0o600)
    (tmp_path / "link").symlink_to("image")
    assert pack(tmp_path / "link").is_symlink()
    assert (tmp_path / "image").read_bytes() == IMAGE.read_bytes()
    assert stat.S_IMODE((tmp_path / "image").stat().st_mode) == 0o600


def test_key_does_not_replace_even_a_dangling_link(tmp_path):
    (tmp_path / "key").symlink_to("elsewhere")
    assert "never overwritten" in dorami("keygen", tmp_path / "key", status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["key"]


def pool_size_of(tmp_path, text):
    return int.from_bytes(pack(tmp_path / "image", "--pool", text).read_bytes()[24:32], "little")


@pytest.mark.parametrize("text", ["64M", "64m", "64MiB", "64 mb", "\ufeff64\u00a0MiB\r\n", "064M",
                                  "65536K", "67108864", "0X400_0000", "0x40M", "0.0625G"])
def test_sizes_are_read_as_people_write_them(tmp_path, text):
    assert pool_size_of(tmp_path, text) == 64 << 20


@pytest.mark.parametrize("text", ["", "M", "-64M", "64X", "64MM", "6 4M", "1,5G", "1.5", "0x",
                                  str(2**64 + 2**26), f"{2**44 + 64}M"])
def test_other_sizes_are_refused(tmp_path, text):
    result = dorami("pack", "--firmware", FIRMWARE, "-o", "out", "--pool", text, status=2,
                    cwd=tmp_path)
    assert "is not a size" in result.stderr


@pytest.mark.parametrize("words, offers", [
    (["p"], ["pack"]),
    (["boot", "--f"], ["--fetch", "--forward"]),
    (["boot", "--machine", "s"], ["sifive_u"]),
    (["verify", "--data-"], ["--data-hex", "--data-base64", "--data-raw", "--data-text"]),
    (["measure", "--k"], ["--keystone"]),
    (["keygen", "--o"], ["--output"]),
    (["boot", "--", "ls", "--f"], []),
    (["scan", "fi"], []),
])
def test_completion(words, offers):
    script = """. "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
                _dorami "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    result = run("bash", "-c", script, ROOT / "packaging/dorami.bash", DORAMI, *words)
    assert result.stdout.split() == offers
