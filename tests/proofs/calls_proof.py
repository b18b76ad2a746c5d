"""Theorem 3."""
import pytest

import cbmc

CONTEXTS = {"thread_context": "context_by_number"}
PARTS = ["places", "building", "secrets"]
KEYSTONE_SLOTS, POOL_SLOTS = [0, 1], [2, 3]


def monitor(names):
    return [f"monitor/{name}.c" for name in names.split()]


HOST = ["tests/proofs/host_calls.c",
        *monitor("host/pool host/keystone enclave/build enclave/threads redirect")]
ENCLAVE = ["tests/proofs/enclave_calls.c", *monitor(
    "enclave/run enclave/calls enclave/secrets enclave/threads enclave/build enclave/supervisor "
    "emulate redirect")]
OTHERS = ["tests/proofs/other_calls.c", *monitor(
    "host/dispatch host/base host/debug_console host/features host/hsm host/legacy host/pmu "
    "host/remote compartment emulate hart interrupt mailbox_receive mailbox_send platform "
    "redirect trap")]


def prove(folder, theorem, sources, slot=0, part="places", is_hard=False, **options):
    cbmc.prove(folder, theorem, sources, is_hard=is_hard, **options, flags=[
        "-includetests/proofs/small.h", f"-DTARGET={slot}", f"-DPART={part.upper()}"])


def test_lookups(tmp_path):
    """3. An id leads to its own slot, a number to its own context, and a search sees every slot."""
    prove(tmp_path, "an_id_finds_its_slot", HOST, unwind=2)
    prove(tmp_path, "no_enclave_has_a_byte_of_an_unused_range", HOST, unwind=6, is_hard=True)


def test_start(tmp_path):
    """3. The empty table keeps the invariant."""
    for part in PARTS:
        prove(tmp_path, "an_empty_table_is_sound", HOST, part=part, unwind=6)


@pytest.mark.parametrize("slot", KEYSTONE_SLOTS + POOL_SLOTS)
@pytest.mark.parametrize("part", PARTS)
def test_host(tmp_path, part, slot):
    """3. Any call of the host that builds, runs or destroys an enclave keeps the invariant."""
    prove(tmp_path, "any_call_of_a_host", HOST, slot, part, unwind=6, replaced=CONTEXTS | {
        "enclave_find": "find_the_target", "is_unused": "is_unused_as_proved"})


@pytest.mark.parametrize("slot, context", [(1, "a_first"), (3, "a_first"), (2, "an_added")],
                         ids=["keystone", "first", "added"])
@pytest.mark.parametrize("part", PARTS)
def test_turn(tmp_path, part, slot, context):
    """3. Any calls and traps of an enclave keep the invariant, and its turn ends in a release."""
    prove(tmp_path, f"any_turn_of_{context}_context", ENCLAVE, slot, part, unwind=34,
          replaced=CONTEXTS, loops={"lock_take.0": 2})


@pytest.mark.parametrize("slot", [1, 3], ids=["keystone", "pool"])
def test_longer_turn(tmp_path, slot):
    """3. A turn that ends after the monitor has served a trap keeps the invariant's Secrets."""
    prove(tmp_path, "any_turn_of_a_twice_trapped_context", ENCLAVE, slot, "secrets", unwind=34,
          replaced=CONTEXTS, loops={"lock_take.0": 2})


# They wait for another hart or a compartment, or repeat one step for each byte, page or event.
OPEN_LOOPS = {"mailbox_request.0": 2, "start_when_asked.0": 2, "lend_units.0": 2,
              "debug_console_serve.0": 3, "pmu_describe_events.0": 3, "fence_translations.0": 2}
CROSSING = {"compartment_enter": "any_answer"}
EVENTS = {"other_call": CROSSING | {"hart_find": "any_hart", "mailbox_request": "any_request"},
          "other_trap": CROSSING, "mail": CROSSING | {"interrupt_poll": "any_poll"},
          "crossing": {}}


@pytest.mark.parametrize("event", EVENTS)
def test_the_rest(tmp_path, event):
    """3. No other call or trap of the host, and no compartment's answer, makes a memory error."""
    prove(tmp_path, f"any_{event}", OTHERS, unwind=7, replaced=EVENTS[event],
          loops=OPEN_LOOPS | {"serve_remote.0": 65, "probe.0": 11}, cut=OPEN_LOOPS)
