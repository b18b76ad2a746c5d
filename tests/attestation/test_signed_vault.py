"""A signed enclave's vault, under later and earlier versions and other authors."""
from harness import BUILD, boot_each, dorami

PROGRAM = BUILD / "tests/attestation/note"
# Author, name and version.
SIGNATURES = {"v1": ("author", "notes", 1), "v2": ("author", "notes", 2),
              "name": ("author", "other", 2), "author": ("thief", "notes", 2)}


def test_a_vault_belongs_to_author_and_name_from_its_last_version_on(tmp_path):
    for author in "author", "thief":
        dorami("keygen", "--author", "-o", tmp_path / f"{author}.key")
    for label, (author, name, version) in SIGNATURES.items():
        dorami("sign", "--key", tmp_path / f"{author}.key", "--name", name, "--version", version,
               "-o", tmp_path / label, "--vault", "/vault", "./note", label, cwd=PROGRAM.parent)
    turns = {"first": "v1", "later": "v2", "earlier": "v1", "name": "name", "author": "author",
             "again": "v2"}
    results = boot_each({turn: f"dorami run --signed {label} --vault /vault ./note {label}"
                         for turn, label in turns.items()},
                        add=[PROGRAM, *(tmp_path / label for label in SIGNATURES)])
    assert {turn: result.stdout for turn, result in results.items() if result.returncode == 0} == {
        "first": "v1\n", "later": "v1\nv2\n", "again": "v1\nv2\nv2\n"}
    assert "a later version" in results["earlier"].stderr
    for turn in "name", "author":
        assert "belongs to another enclave" in results[turn].stderr
