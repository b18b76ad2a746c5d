"""Theorem 2."""
import cbmc

PRODUCT = ["lib/views/view.c", "lib/views/compartment_view.c", "lib/machine/grants.c"]
HOST = ["tests/proofs/host_views.c", *PRODUCT]
COMPARTMENTS = ["tests/proofs/compartment_views.c", *PRODUCT]
PUT = {"view_put": "view_put_as_proved", "view_cost": "view_cost_as_proved"}


def test_rule(tmp_path):
    """2. A rule matches its range exactly, at any granularity, if the registers are wide enough."""
    cbmc.prove(tmp_path, "a_rule_matches_its_range", HOST, unwind=18)


def test_host(tmp_path):
    """2. The host reaches all but the window, what is hidden, the pool and the enclaves."""
    cbmc.prove(tmp_path, "the_host_reaches_its_own", HOST, unwind=18, replaced=PUT)


def test_enclave(tmp_path):
    """2. An enclave reaches its memory and its shared buffer, and nothing else."""
    cbmc.prove(tmp_path, "an_enclave_reaches_its_own", HOST, unwind=18, replaced=PUT)


def test_compartment(tmp_path):
    """2. A compartment reaches its code, data and grants, and after the SPEntry runs its port."""
    cbmc.prove(tmp_path, "a_compartment_reaches_its_own", COMPARTMENTS, unwind=18,
               replaced=PUT | {"refuse_overlap": "allow_overlap"})


def test_beside(tmp_path):
    """2. Keeping the firmware's addresses beside the host's changes no rule of either."""
    cbmc.prove(tmp_path, "a_compartment_fits_beside_the_host", HOST, unwind=18, is_hard=False)


def test_between_writes(tmp_path):
    """2. Between the writes of a change the monitor keeps its own, and no code is writable."""
    cbmc.prove(tmp_path, "the_monitor_runs_on_between_the_writes", HOST, unwind=18, is_hard=False)
