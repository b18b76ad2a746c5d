"""Integers, strings, dictionaries and sorting. Prints the time of each round, then a checksum."""
import time
import zlib


def work() -> int:
    counts: dict[str, int] = {}
    for number in range(1, 1500):
        steps = 0
        while number != 1:
            number = number // 2 if number % 2 == 0 else 3 * number + 1
            steps += 1
        word = f"{steps:b}".replace("1", "ab")
        counts[word] = counts.get(word, 0) + 1
    words = sorted(word * times + str(times) for word in counts for times in range(40))
    return zlib.crc32(" ".join(words).encode())


for _ in range(3):
    start = time.monotonic_ns()
    checksum = work()
    print(f"computing\t{time.monotonic_ns() - start}")
print(f"checksum\t{checksum}")
