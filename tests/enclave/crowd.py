"""`make test-programs` runs this."""
from harness import boot
from programs import PROGRAMS

# Each says that it is ready and then waits, so all are alive when the last has said so.
CROWD = """
for i in $(seq 256); do dorami run --memory 2M ./room-musl ready >>ready & all="$all $!"; done
while [ $(wc -l <ready) -lt 256 ] && kill -0 $all; do sleep 1; done
kill $all
for one in $all; do wait $one; echo $?; done 2>/dev/null
dorami run --memory 600M busybox echo the pool is whole again
"""


def test_256_enclaves_are_alive_together():
    result = boot("sh", "-c", CROWD, add=[PROGRAMS / "room-musl"], timeout=900)
    assert result.stdout == "143\n" * 256 + "the pool is whole again\n"
