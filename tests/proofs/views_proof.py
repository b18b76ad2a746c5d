"""Theorem 2."""
import cbmc

PRODUCT = ["lib/views/view.c", "lib/views/compartment_view.c", "lib/machine/grants.c",
           "lib/formats/image.c"]
HOST = ["tests/proofs/host_views.c", *PRODUCT]
COMPARTMENTS = ["tests/proofs/compartment_views.c", *PRODUCT]
GRANTS = ["tests/proofs/granted.c"]
DEVICES = ["tests/proofs/dma_views.c"]
PUT = {"view_put": "view_put_as_proved", "view_cost": "view_cost_as_proved"}


def test_rule(tmp_path):
    """2. A rule matches its range exactly, at any granularity, if the registers are wide enough."""
    cbmc.prove(tmp_path, "a_rule_matches_its_range", HOST, unwind=18)


def test_host(tmp_path):
    """2. The host reaches all but the window, what is hidden, the pool and the enclaves."""
    cbmc.prove(tmp_path, "the_host_reaches_its_own", HOST, unwind=18, replaced=PUT)


def test_room(tmp_path):
    """2. The host's view is refused only if its ranges need more entries than the hart has."""
    cbmc.prove(tmp_path, "a_view_fits_if_there_are_entries_enough", HOST, unwind=18, replaced=PUT)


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


def prove_layout(folder, theorem, **options):
    cbmc.prove(folder, theorem, ["tests/proofs/layouts.c"], unwind=18,
               is_hard=False, has_big_arrays=True, **options)


def test_places(tmp_path):
    """2. The compartments of an accepted image lie apart, between the monitor's code and data."""
    prove_layout(tmp_path, "an_accepted_image_has_passed_each_check", replaced={
        "image_checksum": "any_checksum", "check_places": "watch_places",
        "check_rights": "watch_rights"})
    prove_layout(tmp_path, "compartments_lie_apart")


def test_grants(tmp_path):
    """2. No accepted grant is RAM, the window, a bus master or another compartment's."""
    prove_layout(tmp_path, "grants_are_pages")
    cbmc.prove(tmp_path, "a_common_byte_is_refused", GRANTS, unwind=11)
    cbmc.prove(tmp_path, "grants_lie_apart", GRANTS, unwind=18, is_hard=False,
               replaced={"refuse_overlap": "refuse_as_proved"})


def test_devices(tmp_path):
    """2. The IOMMU's table maps each address to itself, but for the holes."""
    cbmc.prove(tmp_path, "a_hole_lies_so_to_a_span", DEVICES, unwind=4)
    cbmc.prove(tmp_path, "a_device_reaches_all_but_the_holes", DEVICES, unwind=18, replaced={
        "range_overlaps": "overlaps_as_proved", "range_contains": "contains_as_proved"})
