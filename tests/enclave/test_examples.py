"""Each example, by the command that `make example-NAME` runs."""
import re
import socket

from harness import ROOT, run


def example(name, *arguments):
    return run(ROOT / "examples" / name / "run.sh", *arguments, timeout=600).stdout


def test_hello():
    assert example("hello") == "Hello, enclave!\n"


def test_attestation_accepts_only_the_fresh_report():
    output = example("attest")
    assert re.search(r"verified: .* by the program\n.*\nrejected: the nonce", output)


def test_counter_keeps_its_sealed_count_from_other_enclaves():
    output = example("counter")
    assert output.startswith("count: 1\ncount: 2\ncount: 3\n") and "Bad message" in output


def test_sqlite_gives_the_same_results_as_outside():
    assert "All 1000 results equal" in example("sqlite")


def test_web_server_answers_every_request_intact():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    output = example("web", port)
    assert re.search(r"Complete requests: +1000\nFailed requests: +0\nRequests", output)
    assert "10M.bin arrived intact" in output
