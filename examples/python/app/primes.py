"""Counts primes with a pool of processes, all inside one enclave."""
import math
import multiprocessing

LIMIT = 100_000


def is_prime(number: int) -> bool:
    return all(number % factor for factor in range(2, math.isqrt(number) + 1))


if __name__ == "__main__":
    with multiprocessing.Pool(2) as pool:
        print(sum(pool.map(is_prime, range(2, LIMIT))), "primes below", LIMIT)
