"""Booted machines for the proofs on machine code, and the list of theorems that ends a run."""
import contextlib

import pytest

pytest.register_assert_rewrite("symbolic_hart", "booted", "compartments")

from booted import Booted  # noqa: E402
from harness import IMAGE  # noqa: E402
from remote import Machine  # noqa: E402


@pytest.fixture(scope="module")
def boot(tmp_path_factory):
    """Boots, lets `prepare` make its calls, and gives the stopped machine and what that gave."""
    def boot_machine(prepare, image=IMAGE, **options):
        debugger = tmp_path_factory.mktemp("debugger") / "socket"
        machine = machines.enter_context(contextlib.closing(Machine(
            image, options=["-gdb", f"unix:{debugger},server=on,wait=off"], **options)))
        machine.await_boot()
        prepared = prepare(machine)
        return Booted(machine, image, debugger), prepared

    with contextlib.ExitStack() as machines:
        yield boot_machine


@pytest.fixture(autouse=True)
def theorem(request, record_property):
    record_property("theorem", " ".join(request.function.__doc__.split()))


def pytest_terminal_summary(terminalreporter):
    results = sorted(
        (dict(report.user_properties)["theorem"], report.nodeid.partition("[")[2][:-1], verdict,
         report.duration)
        for outcome, verdict in [("passed", "proved"), ("failed", "FAILED")]
        for report in terminalreporter.stats.get(outcome, ()) if "/proofs/" in report.nodeid)
    for sentence, case, verdict, seconds in results:
        terminalreporter.write_line(
            f"{verdict:7}{sentence}{f' ({case})' if case else ''} [{seconds:.0f} s]")
