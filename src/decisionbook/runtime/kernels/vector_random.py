"""Random numbers for kernels: a stream a lane, all lanes stepped side by side.

The generator is xoshiro128++ (Blackman & Vigna 2021). The state of lane `i` is the four words
`streams[i + k * LANES]`; the constant stride lets the compiler see that lanes never overlap.
"""

from hashlib import blake2b
from math import pi
from typing import Any

import numpy as np
from numpy import float32, int32, uint32

from decisionbook.errors import check_count
from decisionbook.runtime.kernels.jit import inlined
from decisionbook.runtime.kernels.vector_math import ln, sin_cos
from decisionbook.runtime.kernels.vectors import cast, load, square_root, store, where

LANES = 256
WORDS = 4
State = tuple[Any, Any, Any, Any]  # of one stream, or as vectors of many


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


def stream_key(seed: int, label: str) -> np.uint64:
    """What `held_streams` starts from. It costs far less than one of NumPy's generators."""
    check_count("seed", seed, least=0)
    return np.uint64(int.from_bytes(blake2b(f"{seed} {label}".encode(), digest_size=8).digest()))


@inlined
def held_streams(key: np.uint64, count: int) -> State:
    """A constant `count` of streams as vectors, seeded by SplitMix64 as their authors advise."""
    words = np.empty(WORDS * count, uint32)
    for index in range(len(words)):
        key += np.uint64(0x9E3779B97F4A7C15)
        mixed = (key ^ (key >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        words[index] = mixed ^ (mixed >> np.uint64(31))
    a, b = load(words, 0, count), load(words, count, count)
    return a, b, load(words, 2 * count, count), load(words, 3 * count, count)


@inlined
def _rotate(word: Any, places: int) -> Any:
    word = cast(word, uint32)
    return cast(cast(word << places, uint32) | cast(word >> (32 - places), uint32), uint32)


@inlined
def next_word(state: State) -> tuple[Any, State]:
    """The next 32 random bits, and the next state."""
    a, b, c, d = state
    word = cast(_rotate(a + d, 7) + a, uint32)
    c, d = cast(c ^ a, uint32), cast(d ^ b, uint32)
    return word, (
        cast(a ^ d, uint32),
        cast(b ^ c, uint32),
        cast(c ^ (b << 9), uint32),
        _rotate(d, 11),
    )


@inlined
def next_normals(state: State) -> tuple[Any, Any, State]:
    """Two independent standard normals, by Box and Muller's method. The tails reach 6.6."""
    first, state = next_word(state)
    second, state = next_word(state)
    uniform = (cast(cast(first >> 1, int32), float32) + float32(0.5)) * float32(2**-31)
    radius = square_root(float32(-2) * ln(uniform))
    # The word's high bits give an angle on a half circle, and its lowest bit picks the half.
    sine, cosine = sin_cos(cast(cast(second, int32), float32) * float32(pi * 2**-32))
    signed = where(cast(second & 1, uint32) > uint32(0), radius, float32(-1) * radius)
    return radius * sine, signed * cosine, state


@inlined
def normal_pair(streams: np.ndarray, lane: int) -> tuple[float32, float32]:
    """`next_normals` of one lane."""
    state = (
        streams[lane],
        streams[LANES + lane],
        streams[2 * LANES + lane],
        streams[3 * LANES + lane],
    )
    one, two, state = next_normals(state)
    streams[lane], streams[LANES + lane], streams[2 * LANES + lane], streams[3 * LANES + lane] = (
        state
    )
    return one, two


@inlined
def normal_pairs(streams: np.ndarray, first: int, count: int) -> tuple[Any, Any]:
    """`next_normals` of a constant `count` of lanes, as vectors."""
    a, b = load(streams, first, count), load(streams, LANES + first, count)
    c, d = load(streams, 2 * LANES + first, count), load(streams, 3 * LANES + first, count)
    one, two, state = next_normals((a, b, c, d))
    for word in range(WORDS):
        store(streams, word * LANES + first, state[word])
    return one, two


@inlined
def fill_normals(streams: np.ndarray, values: np.ndarray) -> None:
    """Fill an array of an even number of rows × LANES."""
    for row in range(0, values.size, 2 * LANES):
        for lane in range(0, LANES, 32):
            one, two = normal_pairs(streams, lane, 32)
            store(values, row + lane, one)
            store(values, row + LANES + lane, two)
