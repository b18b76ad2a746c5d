"""What an auditor reads is what the code does."""
import re

from harness import ROOT


def test_each_switched_csr_has_its_treatment_in_the_table_of_state():
    rows = [line.split(" | ") for line in (ROOT / "docs/security.md").read_text()
            .partition("## State")[2].partition("\n## ")[0].splitlines() if line.startswith("| ")]
    table = re.findall(r"^    (SWITCHED|BLANKED)\((\w+),",
                       (ROOT / "monitor/enclave/csr_table.h").read_text(), re.MULTILINE)
    assert len(table) > 40
    for treatment, csr in table:
        assert any(f"`{csr}`" in row[0] + row[2] and treatment.lower() in row[2].lower()
                   for row in rows), csr


def test_the_code_cites_each_assumption_and_no_other():
    listed = re.findall(r"^(\d+)\. ", (ROOT / "docs/assumptions.md").read_text(), re.MULTILINE)
    code = " ".join(path.read_text() for folder in ("lib", "loader", "monitor")
                    for path in (ROOT / folder).rglob("*.[chS]"))
    citations = re.findall(r"[Aa]ssumptions?((?:[ ,*\n]+(?:and )?\d+)+)", code)
    assert set(re.findall(r"\d+", " ".join(citations))) == set(listed)
