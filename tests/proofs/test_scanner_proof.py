"""Theorem 1."""
import cbmc

SOURCES = ["tests/proofs/scanner.c", "lib/scan.c", "lib/formats/image.c"]


def test_accepted_words(tmp_path):
    """1. No word that the scanner accepts changes PMP, mtvec, mstatus or the mode."""
    cbmc.prove(tmp_path, "accepted_words_are_harmless", SOURCES, unwind=20)


def test_every_offset(tmp_path):
    """1. The scanner stops at each harmful word, at any even offset."""
    cbmc.prove(tmp_path, "no_offset_is_passed_over", SOURCES, unwind=20, loops={"scan_next.1": 9})


def test_whole_compartment(tmp_path):
    """1. An accepted compartment has no harmful word but the SPEntry, with any --allow-csr."""
    cbmc.prove(tmp_path, "no_part_of_a_compartment_is_passed_over", SOURCES, unwind=20,
               replaced={"scan_next": "scan_next_as_proved"}, loops={"scan_code.0": 3},
               cut=["scan_code.0"])
