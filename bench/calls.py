"""SBI and enclave calls from a bare supervisor: instructions, PMP writes, fences and a profile."""
from bench import execution_log, machine, results
from bench.machine import DORAMI, FORWARD_ALL, IMAGES, STOCK
from bench.results import Cell, Target

RATIO_LIMITS = {"get_spec_version": 0.3, "set_timer": 0.3, "send_ipi": 0.3,
                "remote_sfence_vma": 0.3, "pmu_num_counters": 2.2}
COUNT_LIMITS = {"resume and stop": 650, "create": 58_000_000, "destroy": 390_000,
                "attest": 275_000, "sealing key": 380_000}
FORWARDED = "forwarded, with the pool"
FORWARDED_LIMITS = {execution_log.PMP_WRITES: 10, execution_log.TLB_FENCES: 4}


def show_traces(counts: dict[str, dict[str, int]]) -> list[Target]:
    targets = []
    events: list[list[Cell]] = []
    profiles: list[list[Cell]] = []
    for setup in IMAGES:
        for name, calls in execution_log.trace(setup, "calls").items():
            call = execution_log.shortest(calls)
            if abs(call.instructions(own=True) - counts[setup][name]) > counts[setup][name] / 50:
                raise machine.Failure(f"the log and instret disagree on {name} ({setup})")
            events.append([name, setup, *call.events()])
            if setup == DORAMI:
                profiles += [[name, *entry] for entry in execution_log.profile(call)]
            if setup == DORAMI and name == FORWARDED:
                targets = [Target(f"forwarded call: {event}", count, FORWARDED_LIMITS[event])
                           for event, count in zip(FORWARDED_LIMITS, call.events())]
    results.show("call-events", "PMP writes and fences per call",
                 ["call", "firmware", *execution_log.EVENTS], events)
    results.save("call-profile", ["call", "function", "instructions"], profiles)
    return targets


def show_aia() -> None:
    """Its interrupt controllers take the entries in which the firmware's addresses could stay."""
    rows: list[list[Cell]] = []
    for setup in STOCK, DORAMI:
        calls = execution_log.trace(setup, "calls", board="virt,aia=aplic-imsic")
        call = execution_log.shortest(calls[FORWARDED if setup == DORAMI else "pmu_num_counters"])
        rows.append([setup, call.instructions(own=True), *call.events()])
    results.show("calls-aia", "A forwarded call on a machine with AIA and the pool",
                 ["firmware", "instructions", *execution_log.EVENTS], rows)


def measure() -> list[Target]:
    counts = {setup: machine.least(machine.run(setup, *machine.COUNTING, *machine.payload("calls")))
              for setup in IMAGES}
    stock, ours = counts[STOCK], counts[DORAMI]
    results.show("calls", "Instructions per call", ["call", *IMAGES],
                 [[name, stock.get(name, ""), ours[name], counts[FORWARD_ALL][name]]
                  for name in ours])
    results.save("sbi-calls", ["call", *IMAGES],
                 [[name, *(counts[setup][name] for setup in IMAGES)] for name in RATIO_LIMITS])
    results.plot_bars("sbi-calls", range(2, 5), "SBI calls", "instructions")
    targets = show_traces(counts)
    show_aia()
    return [*(Target(f"{name} / stock", ours[name] / stock[name], limit)
              for name, limit in RATIO_LIMITS.items()),
            *targets, *(Target(name, ours[name], limit) for name, limit in COUNT_LIMITS.items())]
