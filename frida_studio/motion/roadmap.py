"""All that both arms can do in a cell: their spots, the ways between them, and the zones of each stretch."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations_with_replacement, product

import numpy as np

from frida_studio.geometry.uses import Role
from frida_studio.model import Arm, StationKind, Tool
from frida_studio.motion.memory import Remembered
from frida_studio.motion.network import Network, Spot, Way, in_batches, in_slices
from frida_studio.motion.partners import tools_together
from frida_studio.motion.postures import Posture
from frida_studio.motion.reach import ArmReach, real_reach, resting
from frida_studio.motion.scene import Scene
from frida_studio.motion.silhouettes import Silhouettes
from frida_studio.motion.waiting import Stops, Traffic
from frida_studio.motion.zones import NEAR_MISS_MM, zones_of
from frida_studio.robot.irb14000 import Flags, Floats, Holder, Integers
from frida_studio.watch import Watch, portion

SUBJECT = "arms' paths"
HOME = 0
"""The number of the spot."""
SPARE_DEPTH_MM = 40
"""The ways to and from stepping aside are found last, and may reach at least so much further across than all others."""


@dataclass(frozen=True, eq=False)
class Route:
    """A way in one direction."""

    way: Way
    stops: Stops
    zones: tuple[int, ...]
    """By stretch of `stops`."""
    waiting: int


@dataclass(frozen=True, eq=False)
class ArmRoadmap:
    spots: list[Spot]
    """The home first, and last where the arm steps aside to."""
    working: list[int]
    """By spot: the zones of the work, the descent to it and the retreat from it. A place to rest has none."""
    routes: dict[tuple[int, int], Route]


@dataclass(frozen=True, eq=False)
class Roadmap:
    arms: dict[Arm, ArmRoadmap]
    zone_points: list[tuple[float, float, float]]


def _work_out(scene: Scene, watch: Watch) -> Roadmap:
    """Both arms must have a home."""
    reach = real_reach(scene, watch)
    surveys = {arm: _Survey(scene, reach[arm]) for arm in Arm}
    for number, measured_travel in enumerate(surveys.values()):
        measured_travel.connect(portion(watch, 0.2 * number, 0.2 * number + 0.2))
    for arm in Arm:
        surveys[arm].face(surveys[arm.other], portion(watch, 0.4, 0.4))
    for number, arm in enumerate(Arm):
        surveys[arm].cut(
            list(surveys[arm].network.ways),
            surveys[arm.other].traffic,
            portion(watch, 0.4 + 0.3 * number, 0.7 + 0.3 * number),
        )
    asides = {arm: surveys[arm].out_of_the_way(surveys[arm.other]) for arm in Arm}
    for arm in Arm:
        watch(SUBJECT, 1)
        surveys[arm].add_aside(asides[arm], surveys[arm.other], asides[arm.other])
    left, right = surveys.values()
    partners = [(spot, other) for spot, others in left.partners.items() for other in others]
    zones = zones_of(
        np.array(left.silhouettes), np.array(right.silhouettes), (left.exact, right.exact), partners, watch
    )
    return Roadmap({arm: surveys[arm].roadmap(zones.masks[arm]) for arm in Arm}, zones.points)


class _Survey:
    """One arm's share of the work. Until the zones are known, routes hold the numbers of silhouettes in their place."""

    def __init__(self, scene: Scene, reach: ArmReach) -> None:
        assert isinstance(reach.home, Posture)
        self.arm = reach.around.shape.arm
        kinds = {site.id: site.kind for site in scene.sites}
        spots = [Spot(self.arm.home, Tool.GRIPPER, (reach.home,))] + [
            Spot(station, tool, postures)
            for (station, tool), postures in reach.sites.items()
            if isinstance(postures, tuple) and (kinds[station], tool) in scene.needs
        ]
        self.hubs = [number for number, spot in enumerate(spots) if kinds.get(spot.station) is StationKind.FIXTURE]
        spots += [
            Spot(station, tool, postures, role)
            for (station, tool, role), postures in reach.paired.items()
            if isinstance(postures, tuple)
        ]
        self.network, self.stations = Network(reach.around, spots), len(spots)
        self.together = {site.id: tools_together(scene, site) for site in scene.sites}
        self.partners: dict[int, list[int]] = {}
        """By spot for two hands: the other arm's spots that it has been verified with."""
        self.silhouettes: list[Integers] = []
        self.numbers: dict[bytes, int] = {}
        self.routes: dict[tuple[int, int], Route] = {}

    def connect(self, watch: Watch) -> None:
        network = self.network
        poses = np.concatenate([posture.poses for spot in network.spots for posture in spot.postures])
        for some in in_slices(len(poses), partial(watch, SUBJECT, 0)):
            network.note_depth(poses[some])
        for share, pairs in in_batches(list(combinations_with_replacement(range(self.stations), 2))):
            watch(SUBJECT, share)
            network.connect(pairs)

    @cached_property
    def depth_limit(self) -> int:
        """In coarse steps, so that an edit seldom changes it."""
        return (math.ceil(self.network.deepest / SPARE_DEPTH_MM) + 1) * SPARE_DEPTH_MM

    def face(self, other: _Survey, watch: Watch) -> None:
        self.least_depth = -other.depth_limit
        at_spots = self.network.at_spots(self.least_depth, partial(watch, SUBJECT, 0))
        self.silhouettes += list(at_spots)
        self.traffic = Traffic(self.network, at_spots, self.hubs or [HOME], self.least_depth)
        for (number, spot), (partner, theirs) in product(enumerate(self.network.spots), enumerate(other.network.spots)):
            if spot.station == theirs.station and {spot.role, theirs.role} == {Role.LEADS, Role.HELPS}:
                tools = (spot.tool, theirs.tool) if spot.role is Role.LEADS else (theirs.tool, spot.tool)
                if tools in self.together[spot.station]:
                    self.partners.setdefault(number, []).append(partner)

    @property
    def exact(self) -> Flags:
        """By silhouette: the work, and the ways to and from work for two hands, as both arms take those at once."""
        flags = np.arange(len(self.silhouettes)) < self.stations
        for ends, route in self.routes.items():
            if not self.partners.keys().isdisjoint(ends):
                flags[list(route.zones)] = True
                flags[route.waiting if 0 < route.stops.wait < route.way.steps else HOME] = True
        return flags

    def cut(self, all_pairs: Sequence[tuple[int, int]], traffic: Traffic, watch: Watch) -> None:
        for share, pairs in in_batches(all_pairs):
            watch(SUBJECT, share)
            for pair, steps in zip(pairs, self.network.along(pairs, self.least_depth), strict=True):
                way, met = self.network.ways[pair], traffic.crowd.met_by(steps)
                self.routes[pair[::-1]] = self._route(way.reversed(), steps[::-1], met[::-1], pair[::-1], traffic)
                self.routes[pair] = self._route(way, steps, met, pair, traffic)

    def _route(self, way: Way, steps: Silhouettes, met: Integers, ends: tuple[int, int], traffic: Traffic) -> Route:
        origin, target = ends
        if target == HOME or target >= self.stations:
            stops = Stops(way.steps, traffic.frees(met, 0, way.steps))
        elif partners := self.partners.get(target):
            stops = traffic.stops_with(partners, way, steps, met, from_work=HOME < origin < self.stations)
        else:
            stops = traffic.stops(way, steps, met, traffic.at_stations.get(self.network.spots[target].station))
        stretches = tuple(
            self._number(steps[first : last + 1].max(axis=0)) for first, last in stops.stretches(way.steps)
        )
        if stops.wait in (0, way.steps):
            return Route(way, stops, stretches, target if stops.wait else origin)
        return Route(way, stops, stretches, self._number(steps[stops.wait].copy()))

    def _number(self, silhouette: Integers) -> int:
        number = self.numbers.setdefault(silhouette.tobytes(), len(self.silhouettes))
        if number == len(self.silhouettes):
            self.silhouettes.append(silhouette)
        return number

    def out_of_the_way(self, other: _Survey) -> Floats:
        """The first pose on the way from a fixture to the home at which the other arm can go anywhere."""
        network = self.network
        pairs = [(HOME, hub) for hub in self.hubs[:1] if (HOME, hub) in network.ways]
        if not pairs:
            return network.spots[HOME].postures[0].above
        way, (steps,) = network.ways[pairs[0]], network.along(pairs, self.least_depth)
        is_clear = (steps + np.max(other.silhouettes, axis=0)).max(axis=1) <= -NEAR_MISS_MM
        return np.asarray(way.paths[0, 0].poses(way.steps)[max(0, int(np.cumprod(is_clear).sum()) - 1)].round(6))

    def add_aside(self, pose: Floats, other: _Survey, other_pose: Floats) -> None:
        """If the arm cannot get there from everywhere, it steps back to its home after all."""
        network, aside = self.network, self.stations
        spots, other_shape = network.spots, other.network.around.shape
        others = np.hstack([network.around.resting, resting(other_shape, other_pose)])
        pairs = [(spot, aside) for spot in range(aside)]
        spot = Spot(self.arm.aside, Tool.GRIPPER, (Posture(Holder.FINGERS, pose[None], 0),))
        tried = Network(replace(network.around, resting=others), [*spots, spot])
        tried.connect(pairs)
        if len(tried.ways) == len(pairs) and tried.deepest <= self.depth_limit:
            self.network = tried
            self.cut(pairs, other.traffic, lambda *_: None)
            return
        self.network = Network(network.around, [*spots, replace(spots[HOME], station=self.arm.aside)])
        for (origin, target), route in list(self.routes.items()):
            if HOME in (origin, target):
                self.routes[(aside, target) if origin == HOME else (origin, aside)] = route
        self.routes[HOME, aside] = self.routes[aside, HOME]

    def roadmap(self, masks: list[int]) -> ArmRoadmap:
        """Every path keeps clear of where the other arm rests, so resting takes no zones."""
        routes, working = {}, [0, *masks[1 : self.stations], 0]
        for (origin, target), route in self.routes.items():
            waits_at = {0: origin, route.way.steps: target}.get(route.stops.wait)
            waiting = masks[route.waiting] if waits_at is None else working[waits_at]
            zones = [masks[number] for number in route.zones]
            stretches = route.stops.stretches(route.way.steps)
            # A stretch holds all that the arm needs up to its next stop, whatever near misses were taken in.
            for number in reversed(range(len(zones))):
                last = stretches[number][1]
                goes_on = number + 1 < len(zones) and stretches[number + 1][1] == last
                zones[number] |= zones[number + 1] if goes_on else waiting * (last == route.stops.wait)
            routes[origin, target] = replace(route, zones=tuple(zones), waiting=waiting)
        return ArmRoadmap(self.network.spots, working, routes)


roadmap = Remembered(_work_out, SUBJECT, most=6)
