"""Where the cell is seen from. Zooming and panning act on the flat picture, as in the other views."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from frida_studio.robot.frames import Floats

PIVOT = np.array([200.0, 0, 100])
LOWEST, HIGHEST = 2.0, 90.0


@dataclass(frozen=True)
class Camera:
    """The 3D viewpoint. The picture's x runs to the right and its y down, in mm at the pivot's distance."""

    bearing: float = 16
    """The eye's direction in degrees from x toward y: at 0 it faces the robot."""
    elevation: float = 27
    distance: float = 3000

    def turned(self, bearing: float, elevation: float) -> Camera:
        elevation = min(HIGHEST, max(LOWEST, self.elevation + elevation))
        return replace(self, bearing=(self.bearing + bearing) % 360, elevation=elevation)

    @cached_property
    def _axes(self) -> Floats:
        """The camera's axes as rows: right, down and ahead."""
        bearing, elevation = np.radians([self.bearing, self.elevation])
        ahead = -np.array([np.cos(bearing) * np.cos(elevation), np.sin(bearing) * np.cos(elevation), np.sin(elevation)])
        right = np.array([-np.sin(bearing), np.cos(bearing), 0])
        return np.array([right, np.cross(ahead, right), ahead])

    @property
    def eye(self) -> Floats:
        return np.asarray(PIVOT - self.distance * self._axes[2])

    def flat(self, points: Floats) -> Floats:
        """Project points [..., xyz] to [..., xy] in the picture."""
        seen = (points - self.eye) @ self._axes.T
        return np.asarray(seen[..., :2] * self.distance / np.maximum(seen[..., 2:], 1))

    def ray(self, x: float, y: float) -> Floats:
        """The direction from the eye through a point of the picture."""
        return np.asarray(np.array([x, y, self.distance]) @ self._axes)

    def projection(self, left: float, top: float, right: float, bottom: float) -> Floats:
        """OpenGL's matrix for this part of the picture."""
        near, far, width, height = self.distance / 10, self.distance * 4, right - left, bottom - top
        seen = np.eye(4)
        seen[:3, :3], seen[:3, 3] = self._axes, -self._axes @ self.eye
        lens = [
            [2 * self.distance / width, 0, -(left + right) / width, 0],
            [0, -2 * self.distance / height, (top + bottom) / height, 0],
            [0, 0, (far + near) / (far - near), -2 * far * near / (far - near)],
            [0, 0, 1, 0],
        ]
        return np.asarray(np.array(lens) @ seen)
