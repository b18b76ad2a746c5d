"""Each test has machines of its own: without Linux a boot is quick."""
import contextlib

import pytest

pytest.register_assert_rewrite("remote", "hand_made")

from hand_made import KeystoneEnclave, PoolEnclave  # noqa: E402
from harness import pack  # noqa: E402
from remote import Machine  # noqa: E402


@pytest.fixture
def start():
    with contextlib.ExitStack() as machines:
        def start_machine(**options):
            machine = machines.enter_context(contextlib.closing(Machine(**options)))
            machine.await_boot()
            return machine

        yield start_machine


@pytest.fixture
def machine(start):
    return start()


@pytest.fixture(params=[KeystoneEnclave, PoolEnclave], ids=["keystone", "pool"])
def kind(request):
    return request.param


@pytest.fixture(scope="session")
def forward_all(tmp_path_factory):
    return pack(tmp_path_factory.mktemp("forward") / "dorami.bin", "--forward-all")


@pytest.fixture(scope="session")
def guarded(tmp_path_factory):
    return pack(tmp_path_factory.mktemp("guarded") / "image", "--guard-dma")
