"""Debian's own programs do in an enclave what they do outside it, in the same guest."""
import os
import re

import pytest

from harness import boot_each
from roots import GUEST_FILES, HERE, root

MD5 = r"[0-9a-f]{32}  -"

# Each scenario's bundle, and a pattern for what it prints, so that two equal failures do not pass.
SCENARIOS = {
    "age": ("small", "encrypted", "decrypted"),
    "bash": ("small", "x99 x98 x97 ", "2", "broken pipe: 141", "> two", "through a coprocess",
             "killed: 143", "trapped", "by a named pipe", "a,b,c", "kept",
             "/tmp/a /tmp/a/b /tmp/a/b/f", "/usr/bin/which", "timed out: 124"),
    "curl": ("servers", "200 1988895", "2", "2", "unknown certificate: 60", "no server: 7"),
    "memcached": ("servers", "STORED", "1000", "STAT threads 4"),
    "nginx": ("servers", "plain, TLS and proxied: intact", "workers: 2",
              "new workers after SIGHUP: 2"),
    "node": ("node", r"compiled: \d+", "pool: true", "workers: 2000", "child: TEXT",
             "fork: message", "http: /path"),
    "openssl": ("tools", "AES-128-GCM has a speed", "sha256 has a speed", "ba7816bf.*"),
    "python": ("tools", "threads: 32", r"processes: \(b'TEXT', 3, -15\)", r"sharing: \(600, 42\)",
               r"pools: \[328350, 328350, 328350\]", r"tls: \('TLSv1.3', b'SECRET\\n'\)",
               "alarm: True", r"foreign_calls: \('libc.so.6', \[1, 2, 3\]\)"),
    "redis": ("servers", "errors: 0, replies: 2000", "value7!", "OK", "Background saving started",
              "OK", "OK", "rdb_last_bgsave_status:ok", '"test"', '"SET"', '"GET"', "2000",
              "value1"),
    "ripgrep": ("tools", MD5, "/root/work/4/8.txt:3199", "/usr/lib/python3.13/json/decoder.py"),
    "sqlite": ("small", "wal", "0", "data.db", "data.db-shm", "data.db-wal", "0", "300", "ok",
               r"300\|15150"),
    "xz": ("small", MD5, "blocks: 5", "restored"),
}
CHOSEN = list(SCENARIOS) if os.environ.get("EVERY_PROGRAM") else ["age", "bash", "sqlite", "xz"]
SECONDS_EACH = 600


def run_both_ways(names):
    path = root(SCENARIOS[names[0]][0])
    scripts = {(name, where): f"WHERE={where} BUNDLE={path.name} timeout -s KILL {SECONDS_EACH} "
                              f"sh {name}.sh"
               for name in names for where in ("native", "enclave")}
    return boot_each(scripts, timeout=SECONDS_EACH * (len(scripts) + 1),
                     add=[path, *GUEST_FILES, *(HERE / f"scenarios/{name}.sh" for name in names)])


@pytest.fixture(scope="module")
def results():
    """The few share a boot."""
    return {} if os.environ.get("EVERY_PROGRAM") else run_both_ways(CHOSEN)


@pytest.mark.parametrize("name", CHOSEN)
def test_the_result_is_the_native_one(results, name):
    results = results or run_both_ways([name])
    for where in "native", "enclave":
        result = results[name, where]
        expected = re.fullmatch("\n".join(SCENARIOS[name][1:]) + "\n", result.stdout)
        assert result.returncode == 0 and expected, (
            f"{where}: exit {result.returncode}\n{result.stdout}"
            f"--- stderr\n{result.stderr[-4000:]}")
    assert results[name, "enclave"].stdout == results[name, "native"].stdout
