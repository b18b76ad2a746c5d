"""The firmware tries to decide where its caller goes on, and what other harts hear of."""
import pytest

from bare.runner import CPUS, INPUT, NO_TRAP
from harness import BUILD, ROOT, run
from hostile import (BUILT, ENCLAVE_SECRET, ILLEGAL_INSTRUCTION, LOAD_FAULT, puppet_image,
                     stage, words)

LURE = INPUT
NOT_SUPPORTED = -2


@pytest.fixture(scope="module", params=[*CPUS, CPUS[0] + ",sstc=off"])
def results(request):
    return stage("steered", cpu=request.param, harts=2)


def test_a_forged_reply_gives_two_values_and_the_caller_goes_on(results):
    assert results.all("forged") == [(LURE, LURE, 0)] * 4


def test_a_retentive_suspend_returns_whatever_the_firmware_says(results):
    assert results["retentive"] == (LURE, LURE)


def test_a_hart_resumes_where_the_host_asked(results):
    assert results["resumed"] == results["booted"][:1]


def test_one_hart_boots_though_the_firmware_releases_both(results):
    assert results["booted"][1] == 1


def test_a_stopped_hart_runs_only_when_the_host_starts_it(results):
    assert results.all("starts") == [(1,), (2,)]


def test_a_hart_starts_where_the_host_asked_with_the_current_view(results):
    assert results.all("started") == [(1 - results["booted"][0], LOAD_FAULT)] * 2


def test_extensions_that_share_memory_or_steer_are_absent_though_the_firmware_claims_them(results):
    assert results["unmediated"] == (0, NOT_SUPPORTED, 0, NOT_SUPPORTED, NOT_SUPPORTED)


def test_interrupts_pending_across_the_spentry_go_to_the_monitor(results):
    passed_on, taken_by_the_firmware, cause = results["pending"]
    assert (passed_on, taken_by_the_firmware, cause) == (1, 0, LOAD_FAULT)


@pytest.mark.parametrize("cpu", CPUS)
@pytest.mark.parametrize("memory", ["the pool", "a Keystone enclave"])
class TestMemoryIsClosedOnEveryHart:
    def test_though_the_firmware_silences_the_doorbell(self, cpu, memory):
        results = stage("swallowed", cpu=cpu, harts=2, input=words(False, memory != "the pool"))
        assert (results["before"], results["after"]) == ((NO_TRAP,), (LOAD_FAULT,))

    def test_before_the_call_returns_though_the_firmware_drops_the_ipi(self, cpu, memory):
        results = stage("swallowed", puppet_image("--forward-all"), cpu=cpu, harts=2,
                        input=words(True, memory != "the pool"))
        assert results["unaware"] == (NO_TRAP, False)
        assert results["after"] == (LOAD_FAULT,)


@pytest.fixture(scope="module", params=CPUS)
def spied(request):
    return stage("spied_on", (BUILT / "spy.bin").read_bytes(), cpu=request.param, input=words(1),
                 halts=True)


def test_a_packed_firmware_opens_pmp_and_sets_mprv_to_no_effect(spied):
    assert spied["read"] == (LOAD_FAULT, spied["secret"][0])


def test_a_packed_firmware_cannot_mret_or_sret_to_a_place_of_its_choice(spied):
    assert "lured" not in spied
    assert spied["mret"][0] == 0
    assert spied["sret"][0] == ILLEGAL_INSTRUCTION


def test_a_crashed_firmware_is_reported_as_that(spied):
    line = spied.console.splitlines()[-1]
    start, _, pc = line.partition(" at ")
    assert start == f"dorami: halt: the firmware crashed on hart 0: cause {LOAD_FAULT}"
    load = (BUILT / "spy.bin").read_bytes()[int(pc, 16) - 0x80000000:][:2]
    assert load == bytes.fromhex("0c61")  # ld a1, (a0)


@pytest.mark.parametrize("thief, guard", [("firmware", "access fault"), ("device", "--guard-dma")])
def test_the_demonstration_shows_a_theft_and_its_failure(thief, guard):
    shown = run(ROOT / "tests/containment/demo.sh", BUILD, thief).stdout.splitlines()
    assert f"{ENCLAVE_SECRET:#x}" in shown[1] and thief in shown[1]
    assert f"{ENCLAVE_SECRET:#x}" not in shown[2] and guard in shown[2]
