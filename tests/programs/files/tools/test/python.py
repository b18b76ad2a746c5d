"""Run by scenarios/python.sh. Each line shows one thing that Python needs of a kernel."""
import asyncio
import ctypes
import ctypes.util
import hashlib
import multiprocessing
import os
import signal
import ssl
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from multiprocessing import shared_memory


def square(number):
    return number * number


def add_many(counter):
    for _ in range(200):
        with counter.get_lock():
            counter.value += 1


def threads():
    with ThreadPoolExecutor(8) as pool:
        return len(set(pool.map(lambda n: hashlib.sha256(bytes(n << 14)).digest(), range(32))))


def processes():
    shell = subprocess.run("tr a-z A-Z; exit 3", shell=True, input=b"text", capture_output=True)
    with subprocess.Popen(["sleep", "100"]) as sleeper:
        sleeper.terminate()
    return shell.stdout, shell.returncode, sleeper.returncode


def pools():
    sums = []
    for method in "fork", "spawn", "forkserver":
        with multiprocessing.get_context(method).Pool(2) as pool:
            sums.append(sum(pool.map(square, range(100))))
    return sums


def sharing():
    counter = multiprocessing.Value("i")
    children = [multiprocessing.Process(target=add_many, args=(counter,)) for _ in range(3)]
    for child in children:
        child.start()
    for child in children:
        child.join()
    first = shared_memory.SharedMemory(create=True, size=4096)
    first.buf[0] = 42
    second = shared_memory.SharedMemory(first.name)
    first.unlink()
    return counter.value, second.buf[0]


def foreign_calls():
    name = ctypes.util.find_library("c")
    numbers = (ctypes.c_int * 3)(3, 1, 2)
    pointer = ctypes.POINTER(ctypes.c_int)
    compare = ctypes.CFUNCTYPE(ctypes.c_int, pointer, pointer)(lambda a, b: a[0] - b[0])
    ctypes.CDLL(name).qsort(numbers, 3, 4, compare)
    return name, list(numbers)


async def exchange(key, certificate):
    async def answer(reader, writer):
        writer.write((await reader.readline()).upper())
        writer.close()

    ours = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    ours.load_cert_chain(certificate, key)
    async with await asyncio.start_server(answer, "127.0.0.1", 0, ssl=ours) as server:
        reader, writer = await asyncio.open_connection(
            "localhost", server.sockets[0].getsockname()[1],
            ssl=ssl.create_default_context(cafile=certificate))
        writer.write(b"secret\n")
        return writer.get_extra_info("ssl_object").version(), await reader.readline()


def tls():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run("openssl req -x509 -newkey ed25519 -noenc -subj /CN=localhost -keyout key "
                       "-out certificate".split(), cwd=folder, check=True)
        return asyncio.run(exchange(f"{folder}/key", f"{folder}/certificate"))


def alarm():
    rang = []
    signal.signal(signal.SIGALRM, lambda *_: rang.append(os.getpid()))
    signal.setitimer(signal.ITIMER_REAL, 0.1)
    while not rang:
        pass
    return rang == [os.getpid()]


if __name__ == "__main__":
    for part in sys.argv[1:]:
        print(f"{part}: {globals()[part]()}", flush=True)
