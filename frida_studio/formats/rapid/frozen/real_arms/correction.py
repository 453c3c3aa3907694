"""How far a camera's result may move a placing before it uses up too much of the clearance."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from frida_studio.formats.rapid.frozen.real_arms.course import FrozenStep
from frida_studio.formats.rapid.frozen.real_arms.routes import Space
from frida_studio.motion.contact.collisions import AT_WORK, Entering, Surroundings
from frida_studio.robot.frames import Frame
from frida_studio.robot.inverse_kinematics import goals_of, solve_near
from frida_studio.robot.irb14000 import is_within_limits

SHARE_OF_CLEARANCE = 0.4
"""No point of an arm moves by more. Both arms may be correcting at once."""
MOST_JOINT_DEGREES = 2
"""For all joints together, so that the way home still knows the approach."""
DIRECTIONS = 8
SHRINKING = 0.8
TRIES = 12


@dataclass(frozen=True)
class Limit:
    """Either alone. A shift and a turn together may take a share of each, up to one whole."""

    mm: float
    degrees: float


def correction_limit(space: Space, placing: FrozenStep, camera: Frame) -> Limit:
    """For the work step of a put-down. `camera` is the camera's work object within the flange, at the photograph."""
    if not placing.place or placing.place.role or not placing.place.has_line:
        return Limit(0, 0)  # Two hands may be closer than the clearance, and only an approach is corrected.
    trial = _Trial(space, placing, camera)
    # The corners of an octagon around the circle.
    shifts = np.exp(2j * np.pi * np.arange(DIRECTIONS) / DIRECTIONS) / math.cos(math.pi / DIRECTIONS)
    return Limit(trial.largest([(shift, 0) for shift in shifts]), trial.largest([(0, 1), (0, -1)]))


class _Trial:
    """The approach starts where it always does, and takes up the correction evenly. The part arrives as planned."""

    def __init__(self, space: Space, placing: FrozenStep, camera: Frame) -> None:
        place, hand = placing.place, placing.hand
        assert place
        self.arm, self.camera, self.lines = space.arm, camera, place.lines
        self.allowed_mm = SHARE_OF_CLEARANCE * space.scene.clearance
        around = space.at_work(place.station, space.scene.task_index[placing.visit.task])
        self.around = Surroundings((), around.clearance - self.allowed_mm, around)
        self.entering = Entering(place.tcp, place.station, space.scene[self.arm].site[place.station].frame)
        self.solids = replace(hand, loads=tuple(load for load in hand.loads if load.tcp is not place.tcp)).solids

    def largest(self, units: list[tuple[complex, float]]) -> float:
        """How many times each of these shifts and turns the approach can take."""
        size = 1 / self._tried(units, 1)[0] if self.allowed_mm else 0
        for _ in range(TRIES):
            if size := math.floor(20 * size) / 20:
                share, is_fine = self._tried(units, size)
                if share <= 1 and is_fine:
                    return size
            size *= SHRINKING
        return 0

    def _tried(self, units: list[tuple[complex, float]], size: float) -> tuple[float, bool]:
        """The share of what is allowed that it takes, and whether the arm can do it without touching."""
        products, poses, _ = self.lines.shape
        nominal = np.tile(self.lines, (1, len(units), 1)).reshape(products * len(units) * poses, -1)
        seen = (
            Frame.at((share * shift.real, share * shift.imag, 0), share * turn)
            for shift, turn in units
            for share in np.linspace(0, size, poses)
        )
        rows = np.tile([(self.camera @ each.inverse @ self.camera.inverse).rows for each in seen], (products, 1, 1))
        goals = goals_of(self.arm, nominal)
        flanges = (rows @ goals.flanges.transpose(2, 0, 1)).transpose(1, 2, 0)
        joints, is_solved = solve_near(self.arm, goals._replace(flanges=flanges), nominal)
        moved_mm = self.solids.steps_mm(np.stack([nominal, joints], axis=1).reshape(2 * len(joints), -1))[::2].max()
        turned = np.degrees(np.linalg.norm(joints - nominal, axis=1).max())
        is_free = not self.around.contacts(self.solids, joints, AT_WORK, self.entering).any()
        is_possible = is_solved.all() and is_within_limits(self.arm, joints).all()
        return float(max(moved_mm / self.allowed_mm, turned / MOST_JOINT_DEGREES)), bool(is_free and is_possible)
