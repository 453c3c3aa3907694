"""Random numbers from a state of the search's own, so that a seed repeats on any thread (Knuth's MMIX generator)."""

from __future__ import annotations

import numpy as np

from frida_studio.solver.kernels import kernel
from frida_studio.solver.kernels.state import Array

MULTIPLIER = np.uint64(6364136223846793005)
INCREMENT = np.uint64(1442695040888963407)
LOW_BITS = np.uint64(33)
RANGE_BITS = 31


@kernel
def below(dice: Array, limit: int) -> int:
    dice[0] = dice[0] * MULTIPLIER + INCREMENT
    return int((np.int64(dice[0] >> LOW_BITS) * limit) >> RANGE_BITS)


@kernel
def uniform(dice: Array) -> float:
    """Strictly between 0 and 1."""
    return (below(dice, 1 << RANGE_BITS) + 0.5) / (1 << RANGE_BITS)


@kernel
def chance(dice: Array, percent: int) -> bool:
    return below(dice, 100) < percent
