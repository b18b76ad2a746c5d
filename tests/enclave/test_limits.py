"""Memory, crashes, signals, sealing and the SDK: where an enclave differs from a process."""
import os
import re
import signal

import pytest

from harness import BUILD, boot_each, compile_guest, run
from programs import EXAMPLES, PROGRAMS, RUNTIME, SOURCES, measurement, sha3, words

CRASHES = {
    "null": signal.SIGSEGV, "reading_the_runtime": signal.SIGSEGV, "running_data": signal.SIGSEGV,
    "overflow": signal.SIGSEGV, "privilege": signal.SIGILL, "breakpoint": signal.SIGTRAP,
    "abort": signal.SIGABRT,
}
INTERRUPTED = {"spin": "signal 2", "block": "signal 2", "spin_with_handler": "exit 2",
               "block_with_handler": "exit 2"}
PLAIN_CASES = ["sealed_data_that_changes_meanwhile_is_refused",
               "no_page_is_writable_and_executable", "runtime_is_out_of_reach_of_system_calls",
               "reports_are_the_programs_own", "the_clock_waits_for_a_counter_that_fell"]
IDLE = "waiting_is_not_processor_time"
PROBE = "says_if_misaligned_access_is_fast"


def case(name, options=""):
    return f"dorami run {options} ./enclave_only {name}"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    flags = run("pkg-config", "--cflags", "--libs", "dorami",
                env={**os.environ, "PKG_CONFIG_PATH": str(BUILD / "guest/pkgconfig")}).stdout
    host = compile_guest(folder / "sdk_host", SOURCES / "sdk_host.c", *flags.split())
    # Stands in for the runtime of another release: the same code, and another measurement.
    earlier = folder / "earlier.bin"
    earlier.write_bytes(RUNTIME.read_bytes()[:7] + b"\1" + RUNTIME.read_bytes()[8:])
    scripts = {
        **{name: case(name) for name in [*PLAIN_CASES, "unsupported_calls", "sealing"]},
        **{name: case(f"crash_by_{name}") for name in CRASHES},
        **{name: "./terminal " + case(name) for name in INTERRUPTED},
        **{size: case("memory_runs_out", f"--memory {size}M") for size in (2, 256)},
        64: case("memory_runs_out"),
        "tables": case("page_tables_are_reused", "--memory 2M"),
        "watch": "true | " + case("closing_a_stream_ends_its_watch"),
        "debug": case("crash_by_null", "--debug"),
        "starved": case("crash_by_overflow", "--memory 4M"),
        "probe": f"./enclave_only {PROBE}; {case(PROBE)}",
        "closed": f"""touch held; mkfifo said; {case("close_and_spin", "--dir .")} >said &
            read word <said; for try in $(seq 600); do
            ls -l /proc/$!/fd | grep -q held || {{ echo $word closed; break; }}; sleep 0.1; done
            kill -KILL $!; wait""",
        "idle": "for _ in $(seq 300); do sleep 0.2; echo; done | " + case(IDLE),
        "pool": "dorami run --memory 1G ./hello",
        "pipe": "{ dorami run busybox yes; echo $? >&2; } | head -n 1",
        "sdk": "./sdk_host ./enclave_only many_calls_to_the_host",
        "runtimes": """mkdir state; dorami run --runtime earlier.bin --dir state ./counter
                       dorami run --runtime earlier.bin --dir state ./counter
                       dorami run --dir state ./counter""",
    }
    return boot_each(scripts, add=[PROGRAMS / "enclave_only", PROGRAMS / "terminal", host, earlier,
                                   EXAMPLES / "hello", EXAMPLES / "counter"])


@pytest.mark.parametrize("name", PLAIN_CASES)
def test_the_program_is_kept_in_its_place(results, name):
    assert results[name].stdout == f"ok {name}\n"


@pytest.mark.parametrize("size", [2, 64, 256])
def test_memory_runs_out_with_enomem_and_is_reused(results, size):
    assert results[size].returncode == 0, results[size].stdout
    assert size * 0.98 - 2 <= int(results[size].stdout.split()[0]) < size


def test_a_program_learns_what_the_host_knows_of_misaligned_access(results):
    lines = results["probe"].stdout.splitlines()
    assert lines == [lines[0], f"ok {PROBE}"] * 2


def test_the_host_closes_a_file_though_the_program_makes_no_further_call(results):
    assert results["closed"].stdout == "opened closed\n"


def test_a_wait_in_the_host_is_not_counted_as_processor_time(results):
    assert results["idle"].stdout == f"ok {IDLE}\n"


def test_page_tables_are_reused(results):
    assert results["tables"].stdout == "ok page_tables_are_reused\n"


def test_request_beyond_the_pool_says_how_to_raise_it(results):
    assert results["pool"].returncode == 2
    assert "dorami boot --pool" in results["pool"].stderr
    assert "dorami pack --pool" in results["pool"].stderr


def test_unsupported_calls_give_enosys_and_are_named_once(results):
    result = results["unsupported_calls"]
    assert result.returncode == 0, result.stdout
    for name in ("ptrace (117)", "(5000)"):
        assert result.stderr.count(name) == 1


@pytest.mark.parametrize("name", CRASHES)
def test_crash_has_the_shells_status_and_reveals_nothing(results, name):
    assert results[name].returncode == 128 + CRASHES[name]
    assert "--debug" in results[name].stderr and "0x" not in results[name].stderr


def test_debug_shows_cause_and_pc(results):
    message = results["debug"].stderr
    assert re.search(r"store page fault .* pc 0x[1-9a-f]\w+, address 0x0\n", message)


def test_stack_without_memory_names_the_remedy(results):
    assert results["starved"].returncode == 139 and "raise --memory" in results["starved"].stderr


@pytest.mark.parametrize("name", INTERRUPTED)
def test_ctrl_c_reaches_the_handler_or_ends_the_program(results, name):
    assert results[name].stdout == INTERRUPTED[name] + "\n"


def test_broken_pipe_ends_the_program_quietly(results):
    assert (results["pipe"].stdout, results["pipe"].stderr) == ("y\n", "141\n")


def test_closing_a_standard_stream_ends_its_epoll_watch(results):
    assert results["watch"].stdout == "ok closing_a_stream_ends_its_watch\n"


def test_library_serves_any_number_of_calls(results):
    assert results["sdk"].stdout.endswith("4004 calls, measurement as foreseen, second run -1\n")


def test_sealed_data_stays_with_its_runtime(results):
    assert results["runtimes"].stdout == "count: 1\ncount: 2\n"
    assert "Bad message" in results["runtimes"].stderr


def test_sealed_data_has_the_documented_format_and_resists_changes(results):
    """Unseals by the documentation alone, with the public development key. Never to change."""
    assert results["sealing"].returncode == 0, results["sealing"].stdout
    sealed = bytes.fromhex(results["sealing"].stdout.split()[0])
    secret = bytearray(sha3(bytes(32)))
    secret[0] &= 248
    secret[31] = secret[31] & 127 | 64
    root = sha3(secret, b"DORAMI sealing 1", bytes(8))
    enclave = measurement(PROGRAMS / "enclave_only", ["./enclave_only", "sealing"])
    keys = sha3(root, words(0), sha3(enclave, b"DORAMI sealed data 1"))

    header, tag, body = sealed[:32], sealed[32:64], sealed[64:]
    stream_key = sha3(keys[32:], tag)[:32]
    stream = b"".join(sha3(stream_key, words(offset)) for offset in range(0, len(body), 64))
    plain = bytes(left ^ right for left, right in zip(body, stream))
    assert header[:16] == b"DORAMI-S" + words(1)
    assert plain == b"p" * 65 and tag == sha3(keys[:32], header, plain)[:32]
