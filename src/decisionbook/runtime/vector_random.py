"""Random numbers for kernels: a stream a lane, all lanes stepped side by side.

The generator is xoshiro128++ (Blackman & Vigna 2021). The state of lane `i` is the four words
`streams[i + k * LANES]`; the constant stride lets the compiler see that lanes never overlap.
"""

from math import pi

import numpy as np
from numpy import float32, int32, uint32

from decisionbook.runtime.jit import inlined
from decisionbook.runtime.vector_math import ln, sin_cos

LANES = 256
WORDS = 4


def seed_streams(rng: np.random.Generator, count: int) -> np.ndarray:
    """The states of `count` streams, a row each. No word is zero, so no stream is stuck."""
    return rng.integers(1, 2**32, (count, WORDS), dtype=uint32)


@inlined
def load_streams(seeds: np.ndarray) -> np.ndarray:
    """Lay up to LANES rows of `seed_streams` out in lanes."""
    streams = np.ones(WORDS * LANES, uint32)
    for lane in range(len(seeds)):
        for word in range(WORDS):
            streams[word * LANES + lane] = seeds[lane, word]
    return streams


@inlined
def _rotate(word: uint32, places: int) -> uint32:
    return uint32(uint32(word << places) | uint32(word >> (32 - places)))


@inlined
def next_word(streams: np.ndarray, lane: int) -> uint32:
    """The next 32 random bits of one lane."""
    a, b = streams[lane], streams[LANES + lane]
    c, d = streams[2 * LANES + lane], streams[3 * LANES + lane]
    word = uint32(_rotate(uint32(a + d), 7) + a)
    c, d = uint32(c ^ a), uint32(d ^ b)
    streams[lane] = a ^ d
    streams[LANES + lane] = b ^ c
    streams[2 * LANES + lane] = c ^ uint32(b << 9)
    streams[3 * LANES + lane] = _rotate(d, 11)
    return word


@inlined
def normal_pair(streams: np.ndarray, lane: int) -> tuple[float32, float32]:
    """Two independent standard normals, by Box and Muller's method. The tails reach 6.6."""
    first, second = next_word(streams, lane), next_word(streams, lane)
    uniform = (float32(int32(first >> 1)) + float32(0.5)) * float32(2**-31)
    radius = np.sqrt(float32(-2) * ln(uniform))
    # The word's high bits give an angle on a half circle, and its lowest bit picks the half.
    sine, cosine = sin_cos(float32(int32(second)) * float32(pi * 2**-32))
    return radius * sine, (radius if second & 1 else -radius) * cosine


@inlined
def fill_normals(streams: np.ndarray, values: np.ndarray) -> None:
    """Fill an array of an even number of rows × LANES."""
    flat = values.reshape(-1, 2 * LANES)
    for row in range(len(flat)):
        pair = flat[row]
        for lane in range(LANES):
            pair[lane], pair[LANES + lane] = normal_pair(streams, lane)
