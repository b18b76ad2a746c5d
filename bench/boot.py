"""Instructions from reset until Linux has started an init that switches the machine off."""
import json
import statistics

from bench import execution_log, machine, results
from bench.machine import DORAMI, STOCK
from bench.results import Target

# Linux races its own background work, so one boot differs from the next by a percent or two.
SEEDS = range(16)


def instructions_to_init(setup: str, seed: int) -> int:
    """QEMU's own count, which leaves out the time that the guest sleeps."""
    with machine.start(setup, *machine.COUNTING, "-serial", "null", "-S",
                       *machine.linux("rdinit=/bin/busybox -- poweroff -n -f",
                                      machine.BUILD / "guest/initramfs.cpio"),
                       "-qmp", "stdio", "-action", "shutdown=pause", seed=seed) as guest:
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
    with machine.side_by_side() as pool:
        counts = {setup: list(pool.map(instructions_to_init, [setup] * len(SEEDS), SEEDS))
                  for setup in (STOCK, DORAMI)}
    means = {setup: statistics.fmean(found) for setup, found in counts.items()}
    results.show("boot", f"Instructions from reset to init, over {len(SEEDS)} seeds",
                 ["firmware", "mean", "standard error", "of stock"],
                 [[setup, means[setup], statistics.stdev(found) / len(found) ** 0.5,
                   means[setup] / means[STOCK]] for setup, found in counts.items()])
    results.show("boot-profile", "Where the instructions before Linux go",
                 ["function", "instructions"],
                 execution_log.profile(execution_log.trace_boot(DORAMI))[:8])
    return [Target("boot to init / stock", means[DORAMI] / means[STOCK], 1.0)]
