"""Independent random streams, named so that adding one never moves another."""

from zlib import crc32

import numpy as np

from decisionbook.errors import check_count


def generator(seed: int, *labels: str | int) -> np.random.Generator:
    """The stream that `labels` name under `seed`."""
    check_count("seed", seed, least=0)
    key = [crc32(label.encode()) if isinstance(label, str) else label for label in labels]
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def derive_seed(seed: int, *labels: str | int, bits: int = 31) -> int:
    """A seed for a part of the work. Every library takes 31 bits; many parts need more."""
    return int(generator(seed, *labels).integers(2**bits))
