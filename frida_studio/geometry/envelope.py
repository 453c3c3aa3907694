"""The outline of all that an arm can reach on the table."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from frida_studio.geometry.footprints import clears_other_home
from frida_studio.model import Arm, Point, Robot

RAYS = 240
HALVINGS = 9


@lru_cache(maxsize=16)
def reach_outline(robot: Robot, arm: Arm, keeps_clear: bool) -> tuple[Point, ...]:
    """An arm's reach as a polygon: a circle, less what the other arm blocks from its home if `keeps_clear`."""
    setup, angles = robot[arm], np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
    rays = setup.reach * np.column_stack([np.cos(angles), np.sin(angles)])
    reached, tried = np.zeros(RAYS), np.ones(RAYS)
    for halving in range(1, HALVINGS + 1):
        is_free = (
            clears_other_home(robot, arm, setup.home, setup.shoulder + rays * tried[:, None]) if keeps_clear else True
        )
        reached = np.where(is_free, tried, reached)
        tried = np.minimum(1, reached + 0.5**halving)
    return tuple((x, y) for x, y in (setup.shoulder + rays * reached[:, None]).tolist())
