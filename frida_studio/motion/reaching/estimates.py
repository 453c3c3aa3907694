"""Travel times and interference zones for the search. They only predict the motion, and no safety rests on them.

Every move is taken to be the direct one between a typical posture at each end. Its poses are put down to the nearest
of a few *landmarks*, and a zone is a set of the two arms' landmarks that cannot be taken at once.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from frida_studio.geometry.legs import Leg, Stretch
from frida_studio.geometry.travel import ESTIMATE_GRAIN_MS
from frida_studio.geometry.uses import Role
from frida_studio.model import OUT_OF_REACH, Arm, StationKind, Tool
from frida_studio.motion.contact.interference import Sweep, interference
from frida_studio.motion.reaching.reach import ArmReach
from frida_studio.robot.frames import Flags, Floats, Integers, Vector, vector
from frida_studio.robot.interpolation import SPEED_RESERVE
from frida_studio.robot.irb14000 import SHOULDERS, TOP_SPEEDS, Tcp
from frida_studio.robot.kinematics import ELBOW, FLANGE_LINK, ORIGIN, carried, link_frames, tcp_points
from frida_studio.robot.scene import ArmScene, Handling, Scene
from frida_studio.robot.solids import Hand
from frida_studio.watch import Watch, portion

SUBJECT = "travel times"
SAMPLES = 6
"""Poses of each move, with both ends."""
WAYSIDE_LANDMARKS = 24
TYPICAL_BLEND_MM = 25
ASIDE_SHARE = 0.5
"""Of the way from the middle of the cell to the home: how far an arm is taken to step aside."""
TOLERATED_SHARE = 0.3
"""Of the other arm's traffic: a later place to wait may be in the way of so much more than the best one."""
BUSY_KINDS = (StationKind.FIXTURE, StationKind.MEETING)


def role_of(handling: Handling) -> Role:
    return Role.HELPS if handling.helps else Role.LEADS if handling.has_partner else Role.ALONE


class Spot(NamedTuple):
    """A station with the tool that works there, or a place to rest."""

    station: str
    tool: Tool = Tool.GRIPPER
    role: Role = Role.ALONE


@dataclass(frozen=True)
class ArmEstimates:
    spots: list[Spot]
    working: list[int]
    """By spot: its zones."""
    travel_ms: dict[tuple[int, int], int]
    legs: dict[tuple[int, int], Leg]


@dataclass(frozen=True)
class TravelEstimates:
    arms: dict[Arm, ArmEstimates]
    zone_points: list[Vector]


class _Side:
    """One arm's spots, with the home first and the place aside second, and the moves between them."""

    def __init__(self, scene: Scene, arm: Arm, reach: ArmReach) -> None:
        self.scene, self.arm, own, home = scene, arm, scene[arm], reach.cell.home
        assert isinstance(home, np.ndarray)
        typical = {}
        for accesses in reach.tasks:
            for id, (request, postures) in accesses.items():
                spot = Spot(id, request.handling.tool, role_of(request.handling))
                if postures and spot not in typical:
                    poses = np.array([postures.above[0], postures.at_work[0]])
                    typical[spot] = Sweep(request.hand_holding(float(postures.turns[0])), poses), postures.lift
        self.is_busy = np.array([False, False, *(own.site[spot.station].kind in BUSY_KINDS for spot in typical)])
        stations = [sweep for sweep, _ in typical.values()]
        middle = next((sweep.poses[0] for sweep, busy in zip(stations, self.is_busy[2:], strict=True) if busy), home)
        rests = [Sweep(own.hand, pose[None]) for pose in (home, middle + ASIDE_SHARE * (home - middle))]
        self.spots = [Spot(arm.home), Spot(arm.aside), *typical]
        self.landmarks = rests + stations
        self.lifts = np.array([0, 0, *(lift for _, lift in typical.values())], dtype=float)
        self.above = np.array([sweep.poses[0] for sweep in self.landmarks])

    def sample(self, watch: Watch) -> None:
        """Sets the moves' lengths, adds landmarks where the spots leave gaps, and finds the nearest for each sample."""
        shares, hand = np.linspace(0, 1, SAMPLES)[:, None], self.scene[self.arm].hand
        rows: list[Floats] = []
        for origin in self.above:
            watch(SUBJECT, len(rows) / len(self.above))
            rows.append(_key_points(hand, (origin + shares * (self.above - origin)[:, None]).reshape(-1, len(origin))))
        points = np.reshape(rows, (len(rows), len(rows), SAMPLES, -1))
        self.lengths = np.linalg.norm(np.diff(points[..., :3], axis=2), axis=3).sum(axis=2)
        flat = points.reshape(-1, points.shape[-1])
        squares, nearest = np.full(len(flat), np.inf, dtype=np.float32), np.zeros(len(flat), dtype=int)
        for number in (0, *range(2, len(self.spots) + WAYSIDE_LANDMARKS)):
            if number < len(self.spots):
                point = points[number, 0, 0]
            else:
                origin, target, step = np.unravel_index(squares.argmax(), points.shape[:3])
                pose = self.above[origin] + shares[step] * (self.above[target] - self.above[origin])
                point = points[origin, target, step]
                self.landmarks.append(Sweep(hand, pose[None]))
            own = ((flat - point) ** 2).sum(axis=1)
            nearest[own < squares] = number
            squares = np.minimum(squares, own)
        self.nearest: Integers = nearest.reshape(points.shape[:3])
        """[origin, target, sample]"""
        self.nearest[:, :, 0], self.nearest[:, :, -1] = np.indices(points.shape[:2])


def _key_points(hand: Hand, joints: Floats) -> Floats:
    """[pose, coordinate]: the fingers' TCP, the flange and the elbow."""
    frames = link_frames(SHOULDERS[hand.arm], joints)
    tcp = carried(frames[FLANGE_LINK], hand.tcp_frame(Tcp.FINGERS))[ORIGIN]
    return np.vstack([tcp, frames[FLANGE_LINK, ORIGIN], frames[ELBOW, ORIGIN] / 2]).T.astype(np.float32)


def estimates(scene: Scene, reach: dict[Arm, ArmReach], watch: Watch) -> TravelEstimates:
    """Both arms must have a home."""
    left, right = sides = [_Side(scene, arm, reach[arm]) for arm in Arm]
    for number, side in enumerate(sides):
        side.sample(portion(watch, number / 4, (number + 1) / 4))
    meets = interference(left.landmarks, right.landmarks, scene.clearance)
    meets[:2] = meets[:, :2] = False
    for row, one in enumerate(left.spots):
        for column, other in enumerate(right.spots):
            if one.station == other.station and {one.role, other.role} == {Role.LEADS, Role.HELPS}:
                meets[row, column] = False
    members, firsts, zone_of = np.unique(meets, axis=1, return_index=True, return_inverse=True)
    zones = np.flatnonzero(members.any(axis=0)).tolist()
    bits = {zone: 1 << number for number, zone in enumerate(zones)}
    masks = [sum(bits[zone] for zone in np.flatnonzero(row).tolist()) for row in members]
    other_masks = [bits.get(zone, 0) for zone in zone_of.ravel().tolist()]
    tcp = scene.right.hand.tcp_frame(Tcp.FINGERS)
    points = [vector(tcp_points(Arm.RIGHT, right.landmarks[firsts[zone]].poses[-1:], tcp)[0]) for zone in zones]
    arms = {
        Arm.LEFT: _arm_estimates(left, right, meets, masks, portion(watch, 0.5, 0.75)),
        Arm.RIGHT: _arm_estimates(right, left, meets.T, other_masks, portion(watch, 0.75, 1)),
    }
    return TravelEstimates(arms, points)


def _arm_estimates(side: _Side, other: _Side, meets: Flags, masks: list[int], watch: Watch) -> ArmEstimates:
    scene, spots = side.scene, side.spots
    ends_ms, across_ms = _times_ms(scene[side.arm], side)
    waits = _waiting_samples(side, other, meets).tolist()
    found = ArmEstimates(spots, masks[: len(spots)], {}, {})
    for origin, here in enumerate(spots):
        watch(SUBJECT, origin / len(spots))
        for target, (there, landmarks) in enumerate(zip(spots, side.nearest[origin].tolist(), strict=True)):
            parts_ms = ends_ms[origin], across_ms[origin][target], ends_ms[target]
            time_ms = scene[side.arm].measured.get((here.station, there.station), sum(parts_ms))
            if time_ms == OUT_OF_REACH:
                continue
            time_ms, zones, wait = (
                max(time_ms, scene.shortest_move_ms),
                [masks[each] for each in landmarks],
                waits[origin][target],
            )
            # Two hands come and go at once, which only the motion planner can sort out.
            if there.role is not Role.ALONE:
                zones[1:-1], wait = [0] * (SAMPLES - 2), SAMPLES - 2
            elif here.role is not Role.ALONE:
                zones[1], wait = 0, 1
            found.travel_ms[origin, target] = time_ms
            found.legs[origin, target] = _leg(
                tuple(zones), wait, parts_ms, time_ms, None if target < 2 else scene.settle_ms
            )
    return found


def _times_ms(scene: ArmScene, side: _Side) -> tuple[list[int], list[list[int]]]:
    """By spot, its approach or retract with the corner there; and by pair, the travel between the corners."""
    speed, slow, acceleration = scene.speed, scene.approach_speed, scene.acceleration
    corner = min(slow, speed, (2**0.5 * TYPICAL_BLEND_MM * acceleration) ** 0.5)
    straight = np.maximum(side.lifts - TYPICAL_BLEND_MM, 0)
    ends = np.where(
        side.lifts, straight / slow + slow / acceleration / 2 + TYPICAL_BLEND_MM / corner, corner / acceleration / 2
    )
    lengths = np.maximum(side.lengths - 2 * TYPICAL_BLEND_MM, 0)
    turning_s = SPEED_RESERVE * (np.abs(side.above[:, None] - side.above) / TOP_SPEEDS).max(axis=2)
    peak = np.minimum(speed, np.sqrt(corner**2 + acceleration * lengths))
    across = lengths / peak + (peak - corner) ** 2 / acceleration / peak + (side.lengths - lengths) / corner
    in_ms = (
        np.ceil(1000 * seconds / ESTIMATE_GRAIN_MS).astype(int) * ESTIMATE_GRAIN_MS
        for seconds in (ends, np.maximum(across, turning_s))
    )
    ends_ms, across_ms = (each.tolist() for each in in_ms)
    return ends_ms, across_ms


def _waiting_samples(side: _Side, other: _Side, meets: Flags) -> Integers:
    """[origin, target]: the last sample that leaves the other arm's usual places free, and the station ahead."""
    weights = np.ones(len(other.landmarks))
    weights[: len(other.spots)] += len(other.landmarks) * other.is_busy / max(1, other.is_busy.sum())
    is_there = np.array([[one.station == theirs.station for one in side.spots] for theirs in other.spots])
    bars_target = meets[:, : len(other.spots)].astype(int) @ is_there > 0
    blocked = (meets @ weights / weights.sum())[side.nearest]
    blocked += bars_target[side.nearest, np.arange(len(side.spots))[:, None]]
    is_fine = blocked <= blocked.min(axis=2, keepdims=True) + TOLERATED_SHARE
    return np.asarray(SAMPLES - 1 - is_fine[..., ::-1].argmax(axis=2))


@lru_cache(maxsize=4096)
def _leg(zones: tuple[int, ...], wait: int, parts_ms: tuple[int, int, int], time_ms: int, settle_ms: int | None) -> Leg:
    """Each sample's zones are held for the time around it. Without a time to settle, the move leads to a rest."""
    retract_ms, across_ms, _ = parts_ms
    scale = time_ms / sum(parts_ms) / ESTIMATE_GRAIN_MS

    def passes_ms(sample: float) -> int:
        return min(time_ms, ESTIMATE_GRAIN_MS * round(scale * (retract_ms + across_ms * sample / (SAMPLES - 1))))

    begins = [0, *(passes_ms(sample + 0.5) for sample in range(SAMPLES - 1))]
    spans = list(zip(begins, [*begins[1:], time_ms + (settle_ms or 0)], zones, strict=True))
    if settle_ms is None:
        return Leg(tuple(_stretches(spans, 0, time_ms)), 0)
    stops_ms = max(1, passes_ms(wait))
    return Leg(
        tuple(_stretches(spans, 0, stops_ms)), zones[wait], tuple(_stretches(spans, stops_ms, time_ms + settle_ms))
    )


def _stretches(spans: list[tuple[int, int, int]], first_ms: int, last_ms: int) -> Iterator[Stretch]:
    for begin_ms, end_ms, zones in spans:
        if (time_ms := min(end_ms, last_ms) - max(begin_ms, first_ms)) > 0:
            yield Stretch(time_ms, zones)
