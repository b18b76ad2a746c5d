"""The examples that make bundles. They take minutes, so only `make test-programs` runs them."""
from bundles import ENVIRONMENT
from harness import ROOT, run


def example(name):
    return run(ROOT / "examples" / name / "run.sh", env=ENVIRONMENT, timeout=900).stdout


def test_python_runs_the_script_and_not_a_changed_one():
    output = example("python")
    assert "\n9592 primes below 100000\n" in output and output.count("primes below") == 1
    assert output.endswith("The exit status is 125.\n")


def test_redis_keeps_its_data_over_a_restart():
    assert example("redis").endswith("After a restart, the greeting is hello.\n")


def test_nginx_serves_from_two_workers():
    assert example("nginx").endswith("<h1>Served from an enclave</h1>\n2 workers answered.\n")
