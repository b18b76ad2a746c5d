"""Enclaves of both kinds behind one set of methods. Without an image, one is a puppet."""
import hashlib

from bare.runner import POOL, SPARE_RAM
from interface import (AGAIN, DORAMI, KEYSTONE, LOAD_MAX, MIB, PAGE, Error, Event, Keystone, Pool,
                       Status)
from remote import Puppet, assemble, symbols, words

POOL_SIZE = 62 * MIB  # two PMP entries, as the default pool takes
SIZE = MIB
SHARED_SIZE = 4 * PAGE

# The host's RAM: three megabytes for a test's own use, shared buffers, and Keystone's enclaves.
SCRATCH = SPARE_RAM + MIB
SOURCE = SPARE_RAM + 4 * MIB
BLOCKS = SPARE_RAM + 5 * MIB
SHARED = SPARE_RAM + 8 * MIB
PRIVATE = SPARE_RAM + 16 * MIB

HIGH = -1 << 30
VALID, READ, WRITE, EXECUTE, USER, ACCESSED_DIRTY = 1, 2, 4, 8, 16, 0xC0


def padded(data):
    return data + bytes(-len(data) % PAGE)


def page_tables(machine, root, pages, identity=True):
    """Maps (address, rights) pages from HIGH on, with three pages of tables. Gives satp."""
    def entry(address, rights):
        return address >> 2 | VALID | (rights and rights | ACCESSED_DIRTY)

    machine.write(root, bytes(3 * PAGE))
    if identity:
        machine.write(root, words(*(entry(i << 30, READ | WRITE | EXECUTE) for i in range(3))))
    machine.write(root + PAGE - 8, words(entry(root + PAGE, 0), entry(root + 2 * PAGE, 0)))
    machine.write(root + 2 * PAGE, words(*(entry(*page) for page in pages)))
    return 8 << 60 | root // PAGE


def turn_paging_on(puppet, root, pages):
    puppet.execute("csrw satp, a0; sfence.vma", page_tables(puppet.machine, root, pages))


def create_block(base=PRIVATE, size=SIZE, shared=SHARED, shared_size=SHARED_SIZE, runtime=PAGE,
                 application=2 * PAGE, free=3 * PAGE):
    """The three inner addresses are given as offsets."""
    inner = (base + offset for offset in (runtime, application, free))
    return words(base, size, shared, shared_size, *inner, 0)


def keystone_create(hart, **fields):
    address = BLOCKS + hart.id * PAGE
    hart.machine.write(address, create_block(**fields))
    return hart.call(KEYSTONE, Keystone.CREATE, address)


def give_pool(machine, size=POOL_SIZE):
    assert machine.host.call(DORAMI, Pool.GIVE, POOL, size)[0] in (0, Error.ALREADY_AVAILABLE)


def repeat(hart, function, enclave_id):
    for _ in range(1000):
        if (result := hart.call(DORAMI, function, enclave_id)) != (0, AGAIN):
            break
    return result


class Enclave(Puppet):
    """`place` tells a test's enclaves apart. An image is bytes, or assembly text."""

    def __init__(self, machine, image=None, place=0, size=SIZE, base=None, **options):
        super().__init__(machine, SHARED + (2 * place + (self.extension == DORAMI)) * SHARED_SIZE)
        self.hart = machine.host
        self.base, self.size = base or self.region + place * 2 * SIZE, size
        self.shared = self.order
        # Memory that a puppet leaves to the test: three shared pages, and its own upper half.
        self.buffer, self.spare = self.shared + PAGE, self.base + SIZE // 2
        if image is None:
            image = machine.read(self.hart.invoke("stage_image"), symbols()["bss_start"])
        self.image = padded(assemble(image) if isinstance(image, str) else image)
        self.create(**options)

    def load_into_pool(self):
        self.machine.write(SOURCE, self.image)
        for done in range(0, len(self.image), LOAD_MAX):
            size = min(LOAD_MAX, len(self.image) - done)
            assert self.hart.call(DORAMI, Pool.LOAD, self.id, SOURCE + done, size) == (0, 0)
        assert repeat(self.hart, Pool.FINISH, self.id) == (0, 0)

    def wait(self):
        result = self.hart.order + 96
        self.hart.invoke("drive", self.extension, self.next_turn(), self.id, self.order, result)
        assert self.is_idle(), f"the enclave ended with {self.machine.words(result, 2)}"

    def begin_run(self):
        self.hart.begin_call(self.extension, self.next_turn(), self.id)

    def run(self):
        self.begin_run()
        return self.hart.finish_call()

    def service(self, name, *arguments):
        return self.call(self.extension, self.functions[name], *arguments)

    def attest(self, data, *purpose):
        self.machine.write(self.spare, data)
        assert self.service("ATTEST", self.buffer, self.spare, len(data), *purpose) == (0, 0)
        return self.machine.read(self.buffer, self.report_size)

    def sealing_key(self, identifier=b""):
        self.machine.write(self.spare, identifier)
        assert self.service("SEALING_KEY", self.buffer, self.spare, len(identifier)) == (0, 0)
        return self.machine.read(self.buffer, self.key_size)


class KeystoneEnclave(Enclave):
    extension, functions, region = KEYSTONE, Keystone, PRIVATE
    report_size, key_size = 1352, 192
    too_long, bad_input, bad_output = Status.BAD_ARGUMENT, Status.INACCESSIBLE, Status.BAD_ARGUMENT
    call_host = f"li a7, {KEYSTONE}; li a6, {Keystone.STOP:d}; li a0, 1; ecall"
    exit = f"li a7, {KEYSTONE}; li a6, {Keystone.EXIT:d}; ecall"

    def create(self, runtime=0, application=0, free=None):
        free = free or len(self.image)
        self.machine.write(self.base, self.image)
        status, self.id = keystone_create(self.hart, base=self.base, size=self.size, free=free,
                                          shared=self.shared, runtime=runtime,
                                          application=application)
        assert status == 0
        self.has_run = False
        sizes = words(runtime, application - runtime, free - application)
        self.measurement = hashlib.sha3_512(sizes + self.image[:free]).digest()

    def next_turn(self):
        function = Keystone.RESUME if self.has_run else Keystone.RUN
        self.has_run = True
        return function

    def event(self, result):
        return {Status.OK: Event.EXIT, Status.INTERRUPTED: Event.INTERRUPT,
                Status.EDGE_CALL: Event.CALL, Status.UNKNOWN: Event.FAULT}.get(result[0])

    def destroy(self):
        return self.hart.call(KEYSTONE, Keystone.DESTROY, self.id)


class PoolEnclave(Enclave):
    extension, functions, region = DORAMI, Pool, POOL
    report_size, key_size = 1416, 64
    too_long, bad_input, bad_output = Error.INVALID_PARAM, *[Error.INVALID_ADDRESS] * 2
    call_host = f"li a7, {DORAMI}; li a6, {Pool.CALL_HOST:d}; ecall"
    exit = f"li a7, {DORAMI}; li a6, {Pool.EXIT:d}; ecall"

    def create(self, flags=0, pool_size=POOL_SIZE, contexts=None):
        give_pool(self.machine, pool_size)
        function, *more = [Pool.CREATE_THREADED, contexts] if contexts else [Pool.CREATE]
        error, self.id = self.hart.call(DORAMI, function, self.base, self.size, self.shared,
                                        SHARED_SIZE, flags, *more)
        assert error == 0
        self.load_into_pool()
        header = b"DORAMI-E" + words(1, self.size, flags)
        self.measurement = hashlib.sha3_512(header + self.image).digest()

    def next_turn(self):
        return Pool.RUN

    def event(self, result):
        return Event(result[1] & 0xFFFFFFFF) if result[0] == 0 else None

    def destroy(self):
        return repeat(self.hart, Pool.DESTROY, self.id)


class PooledKeystoneEnclave(KeystoneEnclave):
    """Its host uses the pool's calls, so it is no puppet: it needs an image."""
    region = POOL

    def create(self, runtime=0, application=0, sizes=None):
        give_pool(self.machine)
        sizes = sizes or (runtime | application - runtime << 32, len(self.image) - application)
        error, self.id = self.hart.call(DORAMI, Pool.CREATE_KEYSTONE, self.base, self.size,
                                        self.shared, SHARED_SIZE, *sizes)
        assert error == 0
        self.load_into_pool()

    def begin_run(self):
        self.hart.begin_call(DORAMI, Pool.RUN, self.id)

    def destroy(self):
        return repeat(self.hart, Pool.DESTROY, self.id)
