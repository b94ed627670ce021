"""Running Brian2 without side effects on the caller."""

from collections.abc import Iterator
from contextlib import contextmanager

import brian2


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed Brian2, which draws from NumPy's global generator, and restore that afterwards."""
    device = brian2.get_device()
    state = device.get_random_state()
    brian2.seed(seed % 2**32)
    try:
        yield
    finally:
        device.set_random_state(state)
    if brian2.Network._globally_stopped:  # Brian2 turns Ctrl-C into a quiet early stop
        raise KeyboardInterrupt
