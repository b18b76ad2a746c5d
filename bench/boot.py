"""Instructions from reset until Linux has started an init that switches the machine off."""
import json

from bench import machine, results
from bench.machine import DORAMI, IMAGES, STOCK
from bench.results import Target


def instructions_to_init(setup: str) -> int:
    """QEMU's own count, which leaves out the time that the guest sleeps."""
    with machine.start(setup, *machine.COUNTING, "-serial", "null", "-S",
                       *machine.linux("rdinit=/bin/busybox -- poweroff -f",
                                      machine.BUILD / "guest/initramfs.cpio"),
                       "-qmp", "stdio", "-action", "shutdown=pause") as guest:
        guest.type('{"execute": "qmp_capabilities"} {"execute": "cont"}\n')
        for message in map(json.loads, guest.console):
            if message.get("event") == "SHUTDOWN":
                if message["data"]["reason"] != "guest-shutdown":
                    break
                guest.type('{"execute": "query-replay"}\n')
            elif "icount" in message.get("return", {}):
                return int(message["return"]["icount"])
    raise machine.Failure(f"Linux did not reach init on {setup}")


def measure() -> list[Target]:
    counts = {setup: instructions_to_init(setup) for setup in IMAGES}
    results.show("boot", "Reset to init", ["firmware", "instructions", "of stock"],
                 [[setup, count, count / counts[STOCK]] for setup, count in counts.items()])
    return [Target("boot to init / stock", counts[DORAMI] / counts[STOCK], 1.0)]
