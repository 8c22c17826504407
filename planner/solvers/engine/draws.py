"""Kernels draw random numbers by SplitMix64. A generator is an array of one word, so a stream
depends on its seed alone, whichever thread or machine runs it."""

import hashlib
import math

import numpy as np
from numpy.typing import NDArray

from planner.solvers.engine.compiled import inlined

Generator = NDArray[np.uint64]

_STEP = np.uint64(0x9E3779B97F4A7C15)


def stream(*parts: int | str) -> int:
    """Derive a seed for one purpose, such as `stream(seed, "selection")`."""
    return int.from_bytes(hashlib.sha256("/".join(map(str, parts)).encode()).digest()[:7])


def generator(seed: int = 0) -> Generator:
    # A cache line of its own, so that threads do not slow each other.
    return np.full(16, seed, dtype=np.uint64)[8:9]


@inlined
def scramble(word: np.uint64) -> np.uint64:
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def mix(word: np.uint64 | int, other: np.uint64 | int) -> np.uint64:
    """Hash two words into one."""
    return scramble(scramble(np.uint64(word) + _STEP) + np.uint64(other))


@inlined
def uniform(rng: Generator) -> float:
    """Draw a number from 0 up to, but never, 1."""
    rng[0] += _STEP
    return float(np.int64(scramble(rng[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Generator, count: int) -> int:
    return int(uniform(rng) * count)


@inlined
def exponential(rng: Generator) -> float:
    return -math.log(1.0 - uniform(rng))


@inlined
def normal(rng: Generator) -> float:
    return math.sqrt(2.0 * exponential(rng)) * math.cos(2.0 * math.pi * uniform(rng))
