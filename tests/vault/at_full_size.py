"""Vaults with Debian's programs and at full size. These take minutes: `make test-vault`."""
import re

from bundles import ENVIRONMENT, bundle
from harness import BUILD, ROOT, boot, run

REDIS = r"""
    ask() { printf '%s\r\n' "$@" QUIT | nc 127.0.0.1 6379 2>/dev/null | tr -d '\r' | sed '$d'; }
    await() { until ask "INFO persistence" | grep -q "$1"; do kill -0 $!; sleep 0.2; done; }
    start() {
        dorami run --root redis.root --memory 256M --net --vault /data redis-server --dir /data \
            --appendonly yes --appendfsync always --loglevel nothing &
        await ^loading:0
    }
    start
    ask "EVAL \"for i = 1, 2000 do redis.call('SET', 'key' .. i, 'hush-hush' .. i) end\" 0" >&2
    ask BGSAVE >&2; await rdb_saves:1; await rdb_bgsave_in_progress:0
    ask BGREWRITEAOF >&2; await aof_rewrites:1; await aof_rewrite_in_progress:0
    ask "INFO persistence" | grep _status
    ask "SET key1 later"
    kill -9 $!; wait $! || true

    start
    ask DBSIZE "GET key1" "GET key2000"
    kill $!; wait $!
    ls /data; grep -c -e hush-hush -e appendonly -e REDIS /data/vault || true"""

# The shell's count of bytes read includes those of its children that have ended.
HOARD = """
    order() { echo "$1" | dorami run --memory 64M --vault hoard ./hoarder; }
    bytes_read() { sed -n 's/^rchar: //p' /proc/$$/io; }
    open_for_one() { before=$(bytes_read); order "read 1"; echo $(($(bytes_read) - before)); }
    mv hoard hoarder
    order "write 1"; open_for_one
    order "write 10000"; open_for_one
    stat -c %s hoard/vault
    order "read 10000"
    """


def test_redis_keeps_each_acknowledged_write_through_a_rewrite_and_a_kill(tmp_path):
    root = bundle(tmp_path / "redis.root", "--minimal", "--package=redis-server", timeout=900)
    assert boot("sh", "-ec", REDIS, add=[root], timeout=900).stdout.split() == [
        "rdb_last_bgsave_status:ok", "aof_last_bgrewrite_status:ok", "aof_last_write_status:ok",
        "+OK", ":2000", "$5", "later", "$13", "hush-hush2000", "vault", "0"]


def test_a_gibibyte_in_10000_files_opens_in_64_mib_without_being_read():
    printed = boot("sh", "-ec", HOARD, add=[BUILD / "tests/vault/hoard"], timeout=3600,
                   flags=["--memory", "3G", "--pool", "128M"]).stdout
    read_of_small, read_of_large, size = map(int, printed.split())
    print(printed)
    assert size > 1 << 30
    assert 100 << 10 < read_of_small <= read_of_large < read_of_small + (64 << 10)


def test_the_example_returns_its_secret_and_leaves_it_nowhere():
    printed = run(ROOT / "examples/secret/run.sh", env=ENVIRONMENT, timeout=1800).stdout
    assert re.search(r"sends (\w{32}), and hears: kept.*gets back \1\.", printed, re.DOTALL)
    assert len(re.findall(r"secret absent +decoy found", printed)) == 6
